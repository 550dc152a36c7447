#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "hammingball/support/memory.hpp"

namespace hammingball {

/// A text as flat arrays, which the file readers take apart with numpy.
///
/// A token is a finite number or a word. Words are in lower case, and digits at the end of one
/// become its value and a '#': "x12" is the word "x#" with the value 12. A colon, a semicolon and a
/// run of "<>=" are words even without spaces around them.
struct Tokens {
  static constexpr std::uint8_t kNumber = 0;
  static constexpr std::uint8_t kOtherWord = 255;  // Once `words` is full.

  Array<double> values;
  Array<std::uint8_t> kinds;  // kNumber, or an index into `words`.
  std::vector<std::string> words{""};
  Array<std::uint32_t> row_starts;  // The first token of each line that has any, then the end.
  Array<std::uint32_t> row_lines;   // Counted from 1.
  bool integral = true;             // No number has a point or an exponent.
};

/// Skips the lines that begin with one of the characters in `comment_marks`.
Tokens tokenize(std::string_view text, std::string_view comment_marks);

/// How some tokens are written, for what their values and words leave out.
struct Spellings {
  std::vector<std::string_view> texts;  // Distinct, in order of appearance.
  Array<std::uint32_t> indices;         // Into `texts`, one per token asked for.
};

/// `wanted` counts the tokens as `tokenize` does, and must be rising.
Spellings spell(std::string_view text, std::string_view comment_marks,
                Span<const std::int64_t> wanted);

}  // namespace hammingball
