#include <csignal>

#include "command_test.h"

namespace {

class Output : public CommandTest {
 protected:
  void SetUp() override {
    save_grid("views", 2, 2);
    must("gfc encode views -o a.gfc");
  }
};

TEST_F(Output, IsNeverAnInput) {
  must("ln -s a.gfc link.png && mkdir box && cp a.gfc box/view_00_01.png");
  expect_refusal("gfc encode views -o views/view_01_01.png", 2, {"is an input"});
  expect_refusal("gfc encode views/view_00_00.png -o ./views/view_00_00.png", 2, {"is an input"});
  expect_refusal("gfc decode a.gfc --view 0,0 -o link.png", 2, {"is an input"});
  expect_refusal("gfc decode box/view_00_01.png -o box", 2, {"is an input"});
}

TEST_F(Output, IsReplacedOnlyByAWholeOne) {
  write("old.png", "old");
  write("out/view_00_00.png", "old");
  write("cut.gfc", read("a.gfc").substr(0, read("a.gfc").size() - 1));
  expect_refusal("gfc decode cut.gfc -o out", 1, {"cut.gfc"});
  expect_refusal("gfc encode old.png -o a.gfc", 1, {"old.png"});
}

TEST_F(Output, KeepsPermissionsAndAFoldersOtherFiles) {
  write("out/notes.txt", "mine");
  write("out/view_00_00.png", "old");
  must("chmod 600 out/view_00_00.png && gfc decode a.gfc -o out");
  EXPECT_EQ(read("out/notes.txt"), "mine");
  EXPECT_EQ(list("out").size(), 5U);
  EXPECT_GT(psnr("views out"), 35);
  EXPECT_EQ(must("stat -c %a out/view_00_00.png").out, "600\n");
}

TEST_F(Output, ObstaclesAreNamed) {
  write("out/view_01_01.png/inside", "x");
  expect_refusal("gfc decode a.gfc -o out", 1, {"out/view_01_01.png", "in the way"});
  expect_refusal("gfc encode views -o absent/a.gfc", 1, {"absent/a.gfc", "No such file"});
  expect_refusal("gfc encode views -o out", 2, {"out is a folder"});
}

TEST_F(Output, ALinkDoesNotLeadOutOfTheFolder) {
  must("cat a.gfc a.gfc >two.gfc && mkdir out elsewhere && ln -s ../elsewhere out/frame_0001");
  expect_refusal("gfc decode two.gfc -o out", 1, {"out/frame_0001", "link"});
}

TEST_F(Output, AFailedWriteLeavesNothing) {
  expect_refusal("(ulimit -f 1 && gfc decode a.gfc -o out --format pnm)", 1, {"out/view_0", "File too large"});
}

TEST_F(Output, ANamedPipeIsWrittenNotReplaced) {
  EXPECT_EQ(must("mkfifo pipe && { gfc encode views -o pipe & cat pipe; wait $!; }").out, read("a.gfc"));
  EXPECT_TRUE(is_fifo(path("pipe")));
}

TEST_F(Output, AnInterruptLeavesNothing) {
  save("views/big.ppm", pattern({200, 200}));
  // The input stops after its header, so the encoder waits with its temporary file open.
  const Outcome outcome = run(R"sh(mkfifo pipe; mkdir out
    gfc encode pipe -o out/b.gfc & encoder=$!
    exec 3>pipe
    head -c 20000 views/big.ppm >&3
    for _ in $(seq 3000); do [ -z "$(ls -A out)" ] || break; sleep 0.01; done
    ls -A out
    kill -TERM $encoder
    wait $encoder)sh");
  EXPECT_TRUE(says(outcome.out, ".gfc-"));
  EXPECT_EQ(outcome.status, 128 + SIGTERM) << outcome.err;
  EXPECT_EQ(list("out"), Names());
}

}  // namespace
