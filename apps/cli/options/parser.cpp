// The only file that includes CLI11, which is slow to compile.
#include "options/parser.h"

#include <CLI/CLI.hpp>
#include <filesystem>

#include "base/console.h"
#include "commands/commands.h"
#include "gfc/gfc.h"

namespace gfcapps::cli {
namespace {

constexpr size_t kPageWidth = 100;
constexpr size_t kHelpColumn = 30;

using Given = std::map<std::string, std::string>;

std::string footer_of(const Command& command) {
  return concat(command.notes.empty() ? "" : wrapped(command.notes, kPageWidth) + "\n\n", "Examples:\n  ",
                joined(command.examples, "\n  "));
}

void declare(const Option& option, CLI::App& app, Given& given) {
  const std::string names = option.short_name.empty() ? option.name : concat(option.short_name, ',', option.name);
  const std::string help = wrapped(option.help, kPageWidth - kHelpColumn);
  const auto take = [&option, &given](const CLI::results_t& values) {
    for (const std::string& value : values) option.take(given[option.name] = value);
    return true;
  };
  if (option.value_count == 0) {
    app.add_flag_callback(
           names, [take] { take({""}); }, help)
        ->disable_flag_override();
    return;
  }
  CLI::Option* added = app.add_option(names, take, help)->type_name(option.value_name)->required(option.is_required);
  if (option.value_count == Option::kAnyCount) {
    added->expected(1, -1)->allow_extra_args();
  } else {
    added->type_size(option.value_count)->allow_extra_args(false);
  }
  if (option.is_repeatable) added->take_all();
}

// Returns false if the arguments only ask for help or the version.
bool parse(CLI::App& app, const std::string& name, int argc, const char* const* argv) {
  try {
    app.parse(argc, argv);
    return true;
  } catch (const CLI::CallForHelp&) {
    print(app.help());
  } catch (const CLI::CallForVersion& version) {
    print(concat(version.what(), '\n'));
  } catch (const CLI::ParseError& error) {
    for (const std::string& unknown : app.remaining()) {
      std::error_code ignored;
      if (unknown.starts_with('-') && std::filesystem::exists(unknown, ignored))
        throw UsageError(unknown, " looks like an option; write ./", unknown, ", or put -- before it");
    }
    throw UsageError(error.what(), "; see ", name, " --help");
  }
  return false;
}

void run_subcommand(const Command& command, int argc, const char* const* argv) {
  const std::string name = "gfc " + command.name;
  CLI::App app(command.purpose, name);
  app.allow_windows_style_options(false);  // A path may start with a slash there too.
  Given given;
  for (const Option& option : command.options()) declare(option, app, given);
  app.footer(footer_of(command));
  if (parse(app, name, argc, argv)) command.run(given);
}

}  // namespace

void run_command_line(int argc, const char* const* argv) {
  const std::string chosen = argc > 1 ? argv[1] : "-";
  // Only the chosen subcommand gets its options, since building them is a large part of a short run.
  for (const Subcommand& subcommand : subcommands()) {
    if (chosen == subcommand.name) return run_subcommand(subcommand.command(), argc - 1, argv + 1);
  }
  if (!chosen.starts_with('-')) throw UsageError("there is no subcommand '", chosen, "'; see gfc --help");

  const Command program = program_command();
  CLI::App app(program.purpose, program.name);
  app.set_version_flag("--version", concat("gfc ", gfc_version()), "Print the version and exit");
  app.require_subcommand(1);
  for (const Subcommand& subcommand : subcommands()) app.add_subcommand(subcommand.name, subcommand.purpose);
  app.footer(footer_of(program));
  if (parse(app, program.name, argc, argv)) throw UsageError("the subcommand must come first; see gfc --help");
}

}  // namespace gfcapps::cli
