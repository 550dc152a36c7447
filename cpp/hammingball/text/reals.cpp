#include "hammingball/text/reals.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

namespace hammingball {
namespace {

/// These remove what they find from the front of the text.
bool take_one_of(std::string_view characters, std::string_view& text) {
  const bool found = !text.empty() && characters.find(text[0]) != std::string_view::npos;
  text.remove_prefix(found ? 1 : 0);
  return found;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

std::optional<std::int64_t> take_exponent(std::string_view& text) {
  constexpr std::int64_t kBeyondAnyText = std::int64_t{1} << 40U;
  if (!take_one_of("eE", text)) return 0;
  const bool negative = !take_one_of("+", text) && take_one_of("-", text);
  const std::string_view digits = take_digits(text);
  if (digits.empty()) return std::nullopt;
  std::int64_t size = 0;
  for (const char digit : digits) size = std::min(10 * size + (digit - '0'), kBeyondAnyText);
  return negative ? -size : size;
}

}  // namespace

std::optional<double> parse_real(std::string_view text) {
#ifdef __cpp_lib_to_chars
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool read = error == std::errc{} && end == text.data() + text.size();
  return read && std::isfinite(value) ? std::optional(value) : std::nullopt;
#else
  return parse_real_by_strtod(text);
#endif
}

std::optional<double> parse_real_by_strtod(std::string_view text) {
  const bool negative = take_one_of("-", text);
  const std::string_view whole = take_digits(text);
  const std::string_view fraction = take_one_of(".", text) ? take_digits(text) : "";
  const auto exponent = take_exponent(text);
  if (!text.empty() || !exponent || (whole.empty() && fraction.empty())) return std::nullopt;

  // Written without its point, which is all that a locale could change.
  std::string plain = std::string(whole).append(fraction);
  const bool zero = plain.find_first_not_of('0') == std::string::npos;
  plain += 'e' + std::to_string(*exponent - static_cast<std::int64_t>(fraction.size()));
  const double size = std::strtod(plain.c_str(), nullptr);
  if (std::isinf(size) || (size == 0 && !zero)) return std::nullopt;
  return negative ? -size : size;
}

}  // namespace hammingball
