#include "command_test.h"

namespace {

using namespace std::string_literals;

class Pnm : public CommandTest {
 protected:
  void expect_read_as(const std::string& bytes, const gfcapps::PictureFormat& format,
                      const std::vector<uint16_t>& samples) {
    write("in.pnm", bytes);
    const gfcapps::Picture picture = load("in.pnm");
    EXPECT_EQ(picture.format, format) << bytes;
    EXPECT_EQ(picture.samples, samples) << bytes;
  }

  void expect_bad(const std::string& bytes, const std::string& cause) {
    write("in.pnm", bytes);
    expect_refusal("gfc encode in.pnm -o a.gfc", 1, {"in.pnm", cause});
  }
};

TEST_F(Pnm, ReadsEveryForm) {
  expect_read_as("P1 3 1 10 1", {3, 1, 1, false, 1}, {0, 1, 0});
  expect_read_as("P2 2 1 1000\n0 1000\n", {2, 1, 1, false, 1000}, {0, 1000});
  expect_read_as("P3 1 1 255 1 2 3", {1, 1, 3, false, 255}, {1, 2, 3});
  expect_read_as("P4 3 2\n\xa0\x40", {3, 2, 1, false, 1}, {0, 1, 0, 1, 0, 1});
  expect_read_as("P5 2 1 1023\n\x03\xff\x00\x01"s, {2, 1, 1, false, 1023}, {1023, 1});
  expect_read_as("P6 1 1 255\n\n #", {1, 1, 3, false, 255}, {'\n', ' ', '#'});
  expect_read_as("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 9\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n\x04\x09",
                 {1, 1, 1, true, 9}, {4, 9});
}

TEST_F(Pnm, HeaderMayHaveCommentsAndCrlf) {
  expect_read_as("P5\r\n# 9 9\r\n2 1 # size\r\n255\r\nab", {2, 1, 1, false, 255}, {'a', 'b'});
  expect_read_as("P5 2 1 255\r\nb", {2, 1, 1, false, 255}, {'\n', 'b'});
  expect_read_as("P5 2 1 255\r\nab", {2, 1, 1, false, 255}, {'a', 'b'});
}

TEST_F(Pnm, KeepsItsMaximum) {
  for (const auto& [name, format] : {std::pair("x.ppm", gfcapps::PictureFormat{21, 13, 3, false, 1023}),
                                     {"x.pgm", {21, 13, 1, false, 1000}},
                                     {"x.pam", {21, 13, 3, true, 4095}},
                                     {"x.pbm", {21, 13, 1, false, 1}}}) {
    save(name, pattern(format));
    must("gfc encode "s + name + " -o a.gfc --qp 4 && gfc decode a.gfc -o out." + name);
    EXPECT_EQ(load("out."s + name).format, format);
    EXPECT_EQ(load(name).samples, pattern(format).samples);
    EXPECT_GT(psnr(name + " out."s + name), 45) << name;
  }
}

TEST_F(Pnm, BadFilesAreRefusedWithTheCause) {
  expect_bad("P6 2 2 255\nabc", "truncated");
  expect_bad("P5 1 1 50\nz", "exceeds the maximum");
  expect_bad("P5 0 1 255\n", "no pixels");
  expect_bad("P5 1 1 70000\nab", "maximum value");
  expect_bad("P5 99999 99999 255\n", "too large");
  expect_bad("P5 1 1 255\naP5 1 1 255\nb", "several images");
  expect_bad("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE CMYK\nENDHDR\nabcd", "CMYK");
  expect_bad("plain text", "not a PNG, PNM");
}

}  // namespace
