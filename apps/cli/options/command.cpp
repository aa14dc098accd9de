#include "options/command.h"

#include <algorithm>
#include <limits>

#include "base/console.h"

namespace gfcapps::cli {

Option& Command::add_flag(const std::string& option, const std::string& help, const std::function<void()>& set) {
  return add({.name = option, .help = help, .take = [set](const std::string&) { set(); }, .value_count = 0});
}

Option& Command::add_flag(const std::string& option, const std::string& help, bool& value) {
  return add_flag(option, help, [&value] { value = true; });
}

Option& Command::add_parsed(const std::string& option, const std::string& value_name, const std::string& help,
                            const std::string& expected, const std::function<bool(const std::string&)>& parse) {
  return add({option, value_name, help, [=](const std::string& text) {
                if (!parse(text)) throw UsageError(option, " takes ", expected, ", not '", text, "'");
              }});
}

Option& Command::add_positive(const std::string& option, const std::string& value_name, const std::string& help,
                              double& value) {
  return add_parsed(option, value_name, help, "a number above 0", [&value](const std::string& text) {
    value = parse_number(text, std::numeric_limits<double>::min(), std::numeric_limits<double>::max()).value_or(0);
    return value > 0;
  });
}

Option& Command::add_choice(const std::string& option, const std::vector<std::string>& choices, const std::string& help,
                            const std::function<void(int)>& store) {
  const auto parse = [=](const std::string& text) {
    const auto found = std::find(choices.begin(), choices.end(), as_keyword(text));
    if (found != choices.end()) store(static_cast<int>(found - choices.begin()));
    return found != choices.end();
  };
  Option& added = add_parsed(option, joined(choices, "|"), help, "one of " + joined(choices, ", "), parse);
  added.choices = choices;
  return added;
}

Option& Command::add_path(const std::string& option, const std::string& help, std::string& path) {
  Option& added =
      add_parsed(option, "PATH", help, "a path", [&path](const std::string& text) { return !(path = text).empty(); });
  added.is_path = true;
  return added;
}

Option& Command::add_paths(const std::string& option, const std::string& value_name, int count, const std::string& help,
                           std::vector<std::string>& paths) {
  Option& added = add_parsed(option, value_name, help, "a path",
                             [&paths](const std::string& text) { return !paths.emplace_back(text).empty(); });
  added.is_path = true;
  added.value_count = count;
  return added;
}

Option& Command::add_output(const std::string& help, std::string& path) {
  Option& added = add_path("--output", help, path).required();
  added.short_name = "-o";
  return added;
}

void Command::exclude(const Mentions& these, const Mentions& those, const std::string& why) {
  exclusions_.push_back({these, those, why});
}

void Command::require(const Mentions& these, const Mentions& those, const std::string& why) {
  requirements_.push_back({these, those, why});
}

void Command::run(const std::map<std::string, std::string>& given) const {
  const auto is_given = [&](const std::string& mention) {
    const size_t space = mention.find(' ');
    const auto found = given.find(mention.substr(0, space));
    return found != given.end() &&
           (space == std::string::npos || as_keyword(found->second) == mention.substr(space + 1));
  };
  for (const auto& [these, those, why] : exclusions_) {
    for (const std::string& one : these) {
      for (const std::string& other : those) {
        if (one != other && is_given(one) && is_given(other))
          throw UsageError(one, " cannot go with ", other, ": ", why);
      }
    }
  }
  for (const auto& [these, those, why] : requirements_) {
    const auto one = std::ranges::find_if(these, is_given);
    if (one != these.end() && std::ranges::none_of(those, is_given))
      throw UsageError(*one, " needs ", joined(those, " or "), ": ", why);
  }
  std::vector<std::string> inputs;
  for (const auto& [option, value] : given) {
    if (!option.starts_with('-')) inputs.push_back(value == "-" ? "standard input" : value);
  }
  if (!inputs.empty()) name_inputs(joined(inputs, " and "));
  body_();
}

}  // namespace gfcapps::cli
