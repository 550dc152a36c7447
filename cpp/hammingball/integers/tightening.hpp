#pragma once

#include "hammingball/archive/archive.hpp"
#include "hammingball/integers/bit_code.hpp"
#include "hammingball/landscape/landscape.hpp"

namespace hammingball {

/// Gives the computed columns of each solution their least values. The steps that work on bits may
/// leave them higher. No point gets worse.
void tighten(const BitCode& code, const Landscape& landscape, Archive& archive);

}  // namespace hammingball
