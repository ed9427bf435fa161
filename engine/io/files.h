#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace nodal {

inline constexpr std::size_t largestFileBytes = std::size_t{256} << 20U;

/// Throws InputError.
std::string readBytes(const std::filesystem::path& path);

/// UTF-8 with plain line ends, from UTF-8, UTF-16 or UTF-32. For any other bytes a Windows code page is guessed, and
/// `warnings` says which. Throws InputError if the bytes are not text.
std::string decodeText(std::string bytes, const std::string& fileName, std::vector<std::string>& warnings);

/// The same, with the code page of a file that is not Unicode named, as in "CP1256". Empty guesses.
std::string decodeText(std::string bytes, const std::string& fileName, std::vector<std::string>& warnings,
                       const std::string& codePage);
/// Empty if the bytes are not in that encoding.
std::optional<std::string> recode(std::string bytes, const char* from, const char* to);

/// A temporary file, for libraries that only take a path. Throws InputError.
class ScratchFile {
public:
    explicit ScratchFile(std::string_view content = {});
    ~ScratchFile();
    ScratchFile(const ScratchFile&) = delete;
    ScratchFile& operator=(const ScratchFile&) = delete;

    const std::string& path() const { return path_; }

private:
    std::string path_;
};

/// With its parents, unless it is there. Throws InputError.
void makeFolder(const std::filesystem::path& folder);

/// Replaces a file in one step: if anything fails, or the machine stops, the old file is whole. Throws InputError.
void writeAtomically(const std::filesystem::path& path, std::string_view content);

} // namespace nodal
