#pragma once

#include <optional>
#include <string_view>

namespace hammingball {

/// The nearest double to a text such as "-1.5e3", in any locale. Nothing if the text is anything
/// else, or if the number would become infinite or 0.
std::optional<double> parse_real(std::string_view text);

/// The same, for standard libraries whose from_chars takes no reals, such as libc++.
std::optional<double> parse_real_by_strtod(std::string_view text);

}  // namespace hammingball
