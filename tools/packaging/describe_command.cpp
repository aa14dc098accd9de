// Prints the gfc command's manual page or its completion for bash, from the command's own definitions.
#include <iostream>
#include <string_view>

#include "commands/commands.h"
#include "gfc/gfc.h"

namespace gfcapps::cli {
namespace {

std::string roff(std::string_view text) {
  std::string safe = "\\&";
  for (const char c : text) {
    safe += c == '-' ? "\\-" : c == '\\' ? "\\e" : c == '\'' ? "\\(aq" : std::string(1, c);
  }
  return safe;
}

void print_notes_and_examples(const Command& command) {
  if (!command.notes.empty()) std::cout << ".PP\n" << roff(command.notes) << '\n';
  std::cout << ".PP\nExamples:\n.PP\n.RS\n.EX\n";
  for (const std::string& example : command.examples) std::cout << roff(example) << '\n';
  std::cout << ".EE\n.RE\n";
}

void print_subcommand(const Command& command) {
  std::cout << ".SS gfc " << command.name << " [OPTION...]";
  for (const Option& option : command.options()) {
    if (option.is_positional()) std::cout << ' ' << option.name << (option.value_count < 0 ? "..." : "");
  }
  std::cout << '\n' << roff(command.purpose) << ".\n";
  for (const Option& option : command.options()) {
    std::cout << ".TP\n\\fB" << (option.short_name.empty() ? "" : roff(option.short_name) + ", ") << roff(option.name)
              << "\\fR";
    if (!option.is_positional()) std::cout << " \\fI" << roff(option.value_name) << "\\fR";
    std::cout << '\n' << roff(option.help) << (option.is_required ? ". Required.\n" : ".\n");
  }
  print_notes_and_examples(command);
}

void print_manual() {
  const Command program = program_command();
  std::cout << R"(.TH GFC 1 "" "gfc )" << gfc_version() << "\"\n.nh\n.ad l\n.SH NAME\ngfc \\- " << roff(program.purpose)
            << "\n.SH SYNOPSIS\n.B gfc\n.I subcommand\n[OPTION...]\n.SH DESCRIPTION\n"
            << roff("Every subcommand takes --help, and gfc --version prints the version.") << '\n';
  print_notes_and_examples(program);
  std::cout << ".SH SUBCOMMANDS\n";
  for (const Subcommand& subcommand : subcommands()) print_subcommand(subcommand.command());
}

// Sets `words` to what may come next, or leaves it empty for a path.
void print_completion_case(const Command& command) {
  std::cout << "    " << command.name << ")\n      case $previous in\n";
  std::string names = "--help";
  for (const Option& option : command.options()) {
    if (option.is_positional()) continue;
    names += ' ' + option.name;
    if (option.value_count == 0 || option.is_path) continue;
    std::cout << "        " << option.name << ") "
              << (option.choices.empty() ? "return" : concat("words='", joined(option.choices, " "), "'")) << " ;;\n";
  }
  std::cout << "        *) [[ $current != -* ]] || words='" << names << "' ;;\n      esac ;;\n";
}

void print_completion() {
  std::cout << "# shellcheck shell=bash\n_gfc() {\n  local current=$2 previous=$3 words=''\n  COMPREPLY=()\n"
               "  case ${COMP_WORDS[1]} in\n";
  std::string names = "--help --version";
  for (const Subcommand& subcommand : subcommands()) {
    names += concat(' ', subcommand.name);
    print_completion_case(subcommand.command());
  }
  std::cout << "  esac\n  ((COMP_CWORD > 1)) || words='" << names << R"sh('
  if [[ -n $words ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  else
    compopt -o default 2>/dev/null
  fi
}
complete -F _gfc gfc
)sh";
}

}  // namespace
}  // namespace gfcapps::cli

int main(int argc, char** argv) {
  const std::string_view wanted = argc == 2 ? argv[1] : "";
  if (wanted == "gfc.1") {
    gfcapps::cli::print_manual();
  } else if (wanted == "gfc.bash") {
    gfcapps::cli::print_completion();
  } else {
    std::cerr << "usage: describe_command gfc.1|gfc.bash\n";
    return 2;
  }
  return std::cout.flush() ? 0 : 1;
}
