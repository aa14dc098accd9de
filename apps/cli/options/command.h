// A subcommand and its options as plain data. The parser, --help and whatever else lists the options all read this.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/failure.h"

namespace gfcapps::cli {

struct Option {
  static constexpr int kAnyCount = -1;

  bool is_positional() const { return !name.starts_with('-'); }
  Option& required() {
    is_required = true;
    return *this;
  }

  std::string name;             // "--output", or without dashes for an argument that is known by its place.
  std::string value_name = {};  // Empty for a flag.
  std::string help = {};        // One paragraph, with no line breaks.
  // Gets each value in turn, or "" for a flag. Throws UsageError to refuse it.
  std::function<void(const std::string&)> take = {};
  std::string short_name = {};            // "-o".
  std::vector<std::string> choices = {};  // Empty unless these are all the values that it takes.
  int value_count = 1;                    // At each mention.
  bool is_path = false;
  bool is_required = false;
  bool is_repeatable = false;
};

class Command {
 public:
  // Each is an option, "--qp", or an option with one of its values, "--mode exact".
  using Mentions = std::vector<std::string>;

  Command(std::string command_name, std::string command_purpose)
      : name(std::move(command_name)), purpose(std::move(command_purpose)) {}

  // Makes the settings that the options fill, and that `body` then gets.
  template <class Settings>
  Settings& runs(void (*body)(const Settings&)) {
    const auto settings = std::make_shared<Settings>();
    body_ = [settings, body] { body(*settings); };
    return *settings;
  }

  Option& add(Option option) { return options_.emplace_back(std::move(option)); }
  Option& add_flag(const std::string& option, const std::string& help, const std::function<void()>& set);
  Option& add_flag(const std::string& option, const std::string& help, bool& value);
  // `parse` returns false to refuse the text as not being what `expected` says.
  Option& add_parsed(const std::string& option, const std::string& value_name, const std::string& help,
                     const std::string& expected, const std::function<bool(const std::string&)>& parse);
  template <class Number, class Store>
  Option& add_number(const std::string& option, const std::string& value_name, Number low, Number high,
                     const std::string& help, Store store) {
    const std::string expected = concat(std::integral<Number> ? "a whole number" : "a number", " from ",
                                        decimal(low, 0), " to ", decimal(high, 0));
    return add_parsed(option, value_name, help, expected, [=](const std::string& text) {
      const std::optional<Number> value = parse_number(text, low, high);
      if (value) store(*value);
      return value.has_value();
    });
  }
  Option& add_positive(const std::string& option, const std::string& value_name, const std::string& help,
                       double& value);
  // `store` gets the index of the choice.
  Option& add_choice(const std::string& option, const std::vector<std::string>& choices, const std::string& help,
                     const std::function<void(int)>& store);
  Option& add_path(const std::string& option, const std::string& help, std::string& path);
  Option& add_paths(const std::string& option, const std::string& value_name, int count, const std::string& help,
                    std::vector<std::string>& paths);
  // -o and --output, which is required.
  Option& add_output(const std::string& help, std::string& path);

  // Refuses a call that has one of `these` and another one of `those`.
  void exclude(const Mentions& these, const Mentions& those, const std::string& why);
  // Refuses a call that has one of `these` and none of `those`.
  void require(const Mentions& these, const Mentions& those, const std::string& why);

  const std::deque<Option>& options() const { return options_; }
  // `given` has the last value of each option that the call mentions, and that `take` has had.
  void run(const std::map<std::string, std::string>& given) const;

  std::string name;
  std::string purpose;
  std::string notes;  // A paragraph for the end of the help.
  std::vector<std::string> examples;

 private:
  struct Rule {
    Mentions these;
    Mentions those;
    std::string why;
  };

  std::deque<Option> options_;
  std::vector<Rule> exclusions_;
  std::vector<Rule> requirements_;
  std::function<void()> body_;
};

}  // namespace gfcapps::cli
