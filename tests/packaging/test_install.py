"""Installs the build into a new prefix, and uses it from there alone."""

import re

from shell import ShellTest


class InstallTest(ShellTest):
    def setUp(self) -> None:
        super().setUp()
        # Moved after installing, as a package is.
        self.succeed('DESTDIR=$PWD/staged cmake --install "$BUILD" --prefix /usr && mv staged/usr prefix')
        self.prefix = self.folder / "prefix"
        self.libraries = next(self.prefix.rglob("libgfc.a")).parent
        self.environment["PKG_CONFIG_PATH"] = str(self.libraries / "pkgconfig")
        self.environment["PATH"] = f"{self.prefix / 'bin'}:{self.environment['PATH']}"

    def check_examples(self, folder: str) -> None:
        self.succeed(f"{folder}/encode_field field.gfc; {folder}/decode_view field.gfc 5 >ours.ppm;"
                     "gfc decode field.gfc --view 1,2 -o theirs.ppm; cmp ours.ppm theirs.ppm")
        self.succeed(f"gfc decode field.gfc -o views; {folder}/encode_files views ours.gfc;"
                     "gfc encode views --lossless -o theirs.gfc; cmp ours.gfc theirs.gfc")

    def test_shared_libraries_have_a_version_and_export_just_the_c_api(self) -> None:
        version = self.succeed("pkg-config --modversion gfc").strip()
        self.assertEqual(self.succeed("gfc --version"), f"gfc {version}\n")
        for name, headers, function in [("libgfc", "$(ls *.h | grep -vx files.h)", "gfc_decoder_decode"),
                                        ("libgfc_files", "files.h", "gfc_importer_open")]:
            library = self.libraries / f"{name}.so.{version}"
            self.assertIn(f"[{name}.so.{version.split('.')[0]}]", self.succeed(f"readelf --dynamic {library}"))
            text = self.succeed(f"cd prefix/include/gfc; cat {headers}")
            declared = re.findall(r"^GFC_API [^(]*?(\w+)\(", text, re.MULTILINE)
            self.assertIn(function, declared)
            exported = self.succeed(f"nm --dynamic --defined-only --just-symbols {library}").split()
            self.assertCountEqual(exported, declared)

    def test_c_examples_build_with_pkg_config(self) -> None:
        for libraries in (f"$(pkg-config --libs $package) -Wl,-rpath,{self.libraries}",
                          "$(pkg-config --libs --static $package | sed -E 's/-l(gfc[a-z_]*)/-l:lib\\1.a/g')"):
            for example, package in [("encode_field", "gfc"), ("decode_view", "gfc"), ("encode_files", "gfc_files")]:
                self.succeed(f'package={package}; $CC $CFLAGS -std=c99 -pedantic -Wall -Werror -o {example} '
                             f'"$SOURCE/docs/examples/{example}.c" $(pkg-config --cflags $package) {libraries}')
            self.check_examples(".")

    def test_examples_build_with_the_cmake_package(self) -> None:
        self.succeed('cmake -S "$SOURCE/docs/examples" -B examples -DCMAKE_PREFIX_PATH=$PWD/prefix;'
                     'cmake --build examples')
        self.check_examples("examples")
        self.assertIn("exact", self.succeed("examples/round_trip"))
        self.assertIn("96x64", self.succeed("examples/in_memory"))

    def test_project_with_no_cpp_links_the_static_library(self) -> None:
        (self.folder / "CMakeLists.txt").write_text("""
            cmake_minimum_required(VERSION 3.22)
            project(user C)
            find_package(gfc REQUIRED COMPONENTS files)
            add_executable(encode_field $ENV{SOURCE}/docs/examples/encode_field.c)
            target_link_libraries(encode_field gfc::gfc_static)
            add_executable(encode_files $ENV{SOURCE}/docs/examples/encode_files.c)
            target_link_libraries(encode_files gfc::files_static)""")
        self.succeed("cmake -B user -DCMAKE_PREFIX_PATH=$PWD/prefix; cmake --build user; user/encode_field field.gfc;"
                     "gfc decode field.gfc -o views; user/encode_files views again.gfc; gfc verify again.gfc")
        self.assertNotIn("libgfc", self.succeed("readelf --dynamic user/encode_field user/encode_files"))

    def complete(self, *words: str) -> list[str]:
        line = " ".join(f"'{word}'" for word in ("gfc", *words))
        return self.succeed(f"""
            set +e; source prefix/share/bash-completion/completions/gfc
            COMP_WORDS=({line}) COMP_CWORD={len(words)}
            _gfc gfc "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[*]}}" """).split()

    def test_manual_and_completion_have_all_that_the_help_has(self) -> None:
        page = self.succeed("groff -man -ww -Tascii -P-cbou prefix/share/man/man1/gfc.1 2>warnings; test ! -s warnings")
        subcommands = re.findall(r"^  (\w+)  ", self.succeed("gfc --help"), re.MULTILINE)
        self.assertIn("encode", subcommands)
        self.assertEqual(self.complete(""), ["--help", "--version", *subcommands])
        for subcommand in subcommands:
            options = re.findall(r"^  (?:-\w,)?(--[\w-]+)", self.succeed(f"gfc {subcommand} --help"), re.MULTILINE)
            self.assertCountEqual(self.complete(subcommand, "--"), options)
            self.assertIn(f"gfc {subcommand} [OPTION...]", page)
            for option in options:
                self.assertIn(option, page)
        self.assertEqual(self.complete("encode", "--mode", "e"), ["exact"])
        self.assertEqual(self.complete("encode", "--qp", ""), [])
