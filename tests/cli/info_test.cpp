#include <nlohmann/json.hpp>

#include "command_test.h"

namespace {

class Info : public CommandTest {
 protected:
  void SetUp() override {
    save_grid("views", 2, 3);
    must("rm views/view_01_02.png && gfc encode views -o a.gfc");
  }
};

TEST_F(Info, DescribesTheFile) {
  const std::string text = must("gfc info a.gfc").out;
  for (const char* phrase : {"24x16 RGB, 8-bit", "2x3 views", "(1,2)", "of 5 views", "  bytes\n", "%"}) {
    EXPECT_TRUE(says(text, phrase));
  }
}

TEST_F(Info, AccountsForEveryByte) {
  const auto frame = nlohmann::json::parse(must("cat a.gfc | gfc info - --json").out)["frames"][0];
  const auto size = static_cast<double>(read("a.gfc").size());
  EXPECT_EQ(frame["bytes"], size);
  EXPECT_EQ(frame["gaps"].dump(), R"([{"column":2,"row":1,"slab":0}])");
  EXPECT_LE(frame["access"]["bytes"], size);
  EXPECT_GT(frame["statistics"].size(), 1U);
  double total = 0;
  for (const auto& bytes : frame["statistics"]["bytes"]) total += bytes.get<double>();
  EXPECT_NEAR(total, size, 0.02 * size);
}

TEST_F(Info, JsonIsValidForAnyFileName) {
  write("\xff\"\n.gfc", read("a.gfc"));
  EXPECT_EQ(figure("rm a.gfc && gfc info --json ./*.gfc", "/frames/0/rows"), 2);
}

}  // namespace
