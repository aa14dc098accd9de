#include "command_test.h"

namespace {

class Damage : public CommandTest {
 protected:
  void SetUp() override {
    save_grid("views", 3, 3);
    must("gfc encode views -o good.gfc --qp 4");
    good = read("good.gfc");
  }

  void expect_all_refuse(const std::string& bytes, const Names& phrases) {
    write("bad.gfc", bytes);
    for (const char* command : {"gfc decode bad.gfc -o out", "gfc verify bad.gfc", "gfc info bad.gfc"}) {
      expect_refusal(command, 1, phrases);
    }
  }

  std::string good;
};

TEST_F(Damage, TruncatedFile) {
  for (const size_t size : {size_t{6}, good.size() / 2, good.size() - 1}) {
    expect_all_refuse(good.substr(0, size), {"bad.gfc", "truncated"});
  }
  expect_refusal("cat bad.gfc | gfc decode - -o out", 1, {"standard input", "truncated"});
}

TEST_F(Damage, FlippedBit) {
  for (size_t at = 0; at < good.size(); at += at < 40 ? 1 : 97) {
    std::string bytes = good;
    bytes[at] ^= 1 << at % 7;
    write("bad.gfc", bytes);
    expect_refusal("gfc decode bad.gfc -o out", 1, {"bad.gfc"});
  }
  good[good.size() - 9] ^= 4;
  expect_all_refuse(good, {"bad.gfc", "checksum"});
}

TEST_F(Damage, NotAGfcFile) {
  expect_all_refuse(read("views/view_00_00.png"), {"bad.gfc", "not a GFC file"});
  expect_all_refuse("", {"bad.gfc"});
  expect_refusal("gfc verify absent.gfc", 1, {"absent.gfc", "No such file"});
}

TEST_F(Damage, BytesAfterTheEnd) { expect_all_refuse(good + "more bytes that belong to nothing", {"bad.gfc"}); }

TEST_F(Damage, SalvageWritesTheWholeViewsAndListsTheRest) {
  write("cut.gfc", good.substr(0, good.size() - 1));
  must("gfc decode good.gfc -o all");
  const std::string message = must("gfc decode cut.gfc -o out --salvage").err;
  EXPECT_TRUE(says(message, "1 of 9 views missing"));
  EXPECT_EQ(list("out").size(), 8U);
  for (const std::string& name : list("all")) {
    if (exists(path("out/" + name))) {
      EXPECT_EQ(read("out/" + name), read("all/" + name));
    } else {
      EXPECT_TRUE(says(message, {'(', name[6], ',', name[9], ')'}));
    }
  }
}

TEST_F(Damage, SalvagingNothingIsAFailure) {
  write("cut.gfc", good.substr(0, 12));
  expect_refusal("gfc decode cut.gfc -o out --salvage", 1, {"cut.gfc", "no whole view"});
}

}  // namespace
