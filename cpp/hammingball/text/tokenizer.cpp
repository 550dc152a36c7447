#include "hammingball/text/tokenizer.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <unordered_map>

#include "hammingball/landscape/grid.hpp"
#include "hammingball/support/limits.hpp"
#include "hammingball/text/reals.hpp"

namespace hammingball {
namespace {

enum class Role : std::uint8_t { kText, kSpace, kNewline, kPunctuation, kRelation };

Role role_of(char c) {
  static constexpr auto kRoles = [] {
    std::array<Role, 256> roles{};
    roles[' '] = roles['\t'] = roles['\v'] = roles['\f'] = Role::kSpace;
    roles['\n'] = roles['\r'] = Role::kNewline;
    roles[':'] = roles[';'] = Role::kPunctuation;
    roles['<'] = roles['>'] = roles['='] = Role::kRelation;
    return roles;
  }();
  return kRoles[static_cast<unsigned char>(c)];
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Finds the lines and the tokens.
class Scanner {
 public:
  Scanner(std::string_view text, std::string_view comment_marks)
      : next_(text.data()), end_(text.data() + text.size()), comment_marks_(comment_marks) {}

  /// Calls begin_row(line) for each line that has tokens, and take() with the cursor on each
  /// token, which it must pass.
  template <class BeginRow, class Take>
  void scan(BeginRow begin_row, Take take) {
    for (std::uint32_t line = 1; next_ != end_; ++line) {
      skip(Role::kSpace);
      if (!at_line_end() && !is_digit(*next_) &&
          comment_marks_.find(*next_) != std::string_view::npos) {
        while (!at_line_end()) ++next_;
      }
      if (!at_line_end()) begin_row(line);
      for (; !at_line_end(); skip(Role::kSpace)) take();
      if (next_ != end_) next_ += end_ - next_ > 1 && next_[0] == '\r' && next_[1] == '\n' ? 2 : 1;
    }
  }

  std::string_view pass_token() {
    const char* const first = next_++;
    if (role_of(*first) != Role::kPunctuation) skip(role_of(*first));
    return {first, static_cast<size_t>(next_ - first)};
  }

 protected:
  const char* next_;
  const char* const end_;

 private:
  void skip(Role role) {
    while (next_ != end_ && role_of(*next_) == role) ++next_;
  }
  bool at_line_end() const { return next_ == end_ || role_of(*next_) == Role::kNewline; }

  std::string_view comment_marks_;
};

class Tokenizer : Scanner {
 public:
  using Scanner::Scanner;

  Tokens run() {
    const auto begin_row = [&](std::uint32_t line) {
      tokens_.row_starts.push_back(static_cast<std::uint32_t>(tokens_.values.size()));
      tokens_.row_lines.push_back(line);
    };
    scan(begin_row, [&] {
      if (tokens_.values.size() == tokens_.values.capacity()) make_room();
      if (!read_short_decimal()) read_token();
    });
    tokens_.row_starts.push_back(static_cast<std::uint32_t>(tokens_.values.size()));
    return std::move(tokens_);
  }

 private:
  void make_room() {
    const size_t count = 2 * tokens_.values.size() + 1024;
    // The readers need several times the size of the tokens.
    if (count > 1'000'000) require_memory(24.0 * static_cast<double>(count), "reading the file");
    tokens_.values.reserve(count);
    tokens_.kinds.reserve(count);
  }

  /// The common case: at most 15 digits and no exponent, where one division rounds correctly.
  bool read_short_decimal() {
    const bool negative = *next_ == '-';
    const char* const first = next_ + (negative || *next_ == '+' ? 1 : 0);
    const char* c = first;
    std::uint64_t digits = 0;
    for (; c != end_ && is_digit(*c); ++c) digits = 10 * digits + static_cast<unsigned>(*c - '0');
    const char* const point = c;
    if (c != end_ && *c == '.') {
      for (++c; c != end_ && is_digit(*c); ++c) {
        digits = 10 * digits + static_cast<unsigned>(*c - '0');
      }
    }
    if (point == first || c - first > 15 || (c != end_ && role_of(*c) == Role::kText)) return false;
    auto value = static_cast<double>(static_cast<std::int64_t>(digits));
    if (c != point) {
      value /= power_of_ten(static_cast<int>(c - point - 1));
      tokens_.integral = false;
    }
    push(negative ? -value : value, Tokens::kNumber);
    next_ = c;
    return true;
  }

  std::optional<double> parse_from(const char* first) const {
    return parse_real({first, static_cast<size_t>(next_ - first)});
  }

  void read_token() {
    const char* const first = pass_token().data();
    const char* const number =
        first + (*first == '+' && next_ - first > 1 && first[1] != '-' ? 1 : 0);
    if (const auto value = parse_from(number)) {
      tokens_.integral =
          tokens_.integral && std::all_of(first + 1, next_, is_digit) && *first != '.';
      push(*value, Tokens::kNumber);
    } else {
      read_word(first);
    }
  }

  void read_word(const char* first) {
    constexpr std::ptrdiff_t kLongestWord = 32;
    const char* suffix = next_;
    while (suffix != first && is_digit(suffix[-1])) --suffix;
    word_.assign(first, first + std::min(suffix - first, kLongestWord));
    for (char& c : word_) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    if (!word_.empty() && word_.back() == '#') word_ += '!';  // Only digits may end a word in '#'.
    double value = 0;
    if (suffix != next_) {
      word_ += '#';
      value = parse_from(suffix).value_or(std::numeric_limits<double>::max());
    }
    auto& words = tokens_.words;
    const auto kind =
        static_cast<size_t>(std::find(words.begin(), words.end(), word_) - words.begin());
    if (kind == words.size() && kind < Tokens::kOtherWord) words.push_back(word_);
    push(value, static_cast<std::uint8_t>(kind));
  }

  void push(double value, std::uint8_t kind) {
    tokens_.values.push_back(value);
    tokens_.kinds.push_back(kind);
  }

  Tokens tokens_;
  std::string word_;
};

}  // namespace

Tokens tokenize(std::string_view text, std::string_view comment_marks) {
  if (text.size() >= std::numeric_limits<std::uint32_t>::max()) {
    throw TooLargeError("a text of 4 GiB or more cannot be read");
  }
  return Tokenizer(text, comment_marks).run();
}

Spellings spell(std::string_view text, std::string_view comment_marks,
                Span<const std::int64_t> wanted) {
  Spellings result;
  std::unordered_map<std::string_view, std::uint32_t> known;
  Scanner scanner(text, comment_marks);
  std::int64_t count = 0;
  scanner.scan([](std::uint32_t /*line*/) {},
               [&] {
                 const std::string_view token = scanner.pass_token();
                 const size_t done = result.indices.size();
                 if (done == wanted.size() || wanted[done] != count++) return;
                 const auto [entry, is_new] = known.try_emplace(token, known.size());
                 if (is_new) result.texts.push_back(token);
                 result.indices.push_back(entry->second);
               });
  return result;
}

}  // namespace hammingball
