#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace nodal {

inline constexpr std::size_t largestFileBytes = std::size_t{256} << 20U;

/// Throws InputError.
std::string readBytes(const std::filesystem::path& path);

/// UTF-8 with plain line ends, from UTF-8, UTF-16 or UTF-32. Any other bytes are taken as Windows-1252, and
/// `warnings` says so. Throws InputError if the bytes are not text.
std::string decodeText(std::string bytes, const std::string& fileName, std::vector<std::string>& warnings);

/// Replaces a file in one step: if anything fails, or the machine stops, the old file is whole. Throws InputError.
void writeAtomically(const std::filesystem::path& path, std::string_view content);

} // namespace nodal
