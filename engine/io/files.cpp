#include "engine/io/files.h"

#include "engine/model/problem.h"

#include <fcntl.h>
#include <iconv.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdio>
#include <memory>
#include <optional>

namespace nodal {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

std::string lastError() { return std::generic_category().message(errno); }

/// Accents in Latin names stand alone; other scripts come in runs. In Cyrillic's code page a run has no capital after
/// a small letter, and no letter is as common as the Arabic alef.
std::pair<std::string, std::string> guessCodePage(std::string_view bytes) {
    std::size_t high = 0;
    std::size_t inRuns = 0;
    std::size_t arabic = 0;
    for (unsigned last = 0; const char c : bytes) {
        const unsigned byte = static_cast<unsigned char>(c);
        high += byte >= 0x80 ? 1 : 0;
        inRuns += byte >= 0x80 && last >= 0x80 ? 1 : 0;
        arabic += byte == 0xC7 || (byte >= 0xC0 && byte < 0xE0 && last >= 0xE0) ? 1 : 0;
        last = byte;
    }
    if (2 * inRuns <= high) return {"CP1252", "Western European (Windows-1252)"};
    if (12 * arabic > high) return {"CP1256", "Persian or Arabic (Windows-1256)"};
    return {"CP1251", "Cyrillic (Windows-1251)"};
}

const char* wideEncoding(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
    // Without a mark: every format that we read begins with a character of ASCII.
    if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
    return nullptr;
}

void normaliseLineEnds(std::string& text) {
    if (text.find('\r') == std::string::npos) return;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] != '\r') text[kept++] = text[i];
        else if (i + 1 == text.size() || text[i + 1] != '\n') text[kept++] = '\n';
    }
    text.resize(kept);
}

bool writeAll(int descriptor, std::string_view content) {
    while (!content.empty()) {
        const ssize_t written = write(descriptor, content.data(), content.size());
        if (written < 0 && errno != EINTR) return false;
        content.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(written, 0)));
    }
    return true;
}

[[noreturn]] void cannotWrite(const fs::path& path, const std::string& cause) {
    throw InputError(path.string(), 0, "cannot be written: " + cause);
}

/// Devices and pipes cannot be replaced, only written to.
void writeInPlace(const fs::path& path, std::string_view content) {
    const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor < 0) cannotWrite(path, lastError());
    const std::string cause = writeAll(descriptor, content) ? "" : lastError();
    close(descriptor);
    if (!cause.empty()) cannotWrite(path, cause);
}

} // namespace

std::optional<std::string> recode(std::string bytes, const char* from, const char* to) {
    iconv_t converter = iconv_open(to, from);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
    std::string text(3 * bytes.size(), '\0');
    char* in = bytes.data();
    char* out = text.data();
    std::size_t inLeft = bytes.size();
    std::size_t outLeft = text.size();
    const bool failed = iconv(converter, &in, &inLeft, &out, &outLeft) == static_cast<std::size_t>(-1);
    iconv_close(converter);
    if (failed) return std::nullopt;
    text.resize(text.size() - outLeft);
    return text;
}

ScratchFile::ScratchFile(std::string_view content) : descriptor_(memfd_create("nodal", MFD_CLOEXEC)) {
    if (descriptor_ >= 0 && writeAll(descriptor_, content)) return;
    const std::string cause = lastError();
    close(descriptor_);
    throw InputError("there is no room for a working copy of the file: " + cause);
}

ScratchFile::~ScratchFile() { close(descriptor_); }

void makeFolder(const fs::path& folder) {
    std::error_code error;
    create_directories(folder, error);
    if (error) throw InputError(folder.string(), 0, "cannot be made: " + error.message());
}

std::string readBytes(const fs::path& path) {
    const auto closeFile = [](std::FILE* open) { static_cast<void>(std::fclose(open)); };
    const std::unique_ptr<std::FILE, decltype(closeFile)> file(std::fopen(path.c_str(), "rb"));
    if (!file) throw InputError(path.string(), 0, "cannot be read: " + lastError());
    const auto refuseAbove = [&](std::uintmax_t size) {
        if (size > largestFileBytes) throw InputError(path.string(), 0, "is larger than the limit of 256 MB");
    };
    std::error_code unknown;
    if (const auto size = fs::file_size(path, unknown); !unknown) refuseAbove(size);
    std::string bytes;
    std::array<char, 65536> block{};
    while (std::feof(file.get()) == 0) {
        bytes.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
        if (std::ferror(file.get()) != 0) throw InputError(path.string(), 0, "cannot be read: " + lastError());
        refuseAbove(bytes.size());
    }
    return bytes;
}

std::string decodeText(std::string bytes, const std::string& fileName, std::vector<std::string>& warnings) {
    return decodeText(std::move(bytes), fileName, warnings, {});
}

std::string decodeText(std::string bytes, const std::string& fileName, std::vector<std::string>& warnings,
                       const std::string& codePage) {
    std::optional<std::string> text;
    if (const char* wide = wideEncoding(bytes)) {
        text = recode(std::move(bytes), wide, "UTF-8");
    } else if (std::ranges::all_of(bytes, [](char c) { return static_cast<unsigned char>(c) < 0x80; })) {
        text = std::move(bytes);
    } else {
        text = recode(bytes, "UTF-8", "UTF-8");
        if (!text && !codePage.empty()) {
            text = recode(std::move(bytes), codePage.c_str(), "UTF-8");
            if (!text) throw InputError(fileName, 0, "cannot be read as " + codePage);
        } else if (!text) {
            const auto [guess, name] = guessCodePage(bytes);
            text = recode(bytes, guess.c_str(), "UTF-8");
            if (!text) text = recode(std::move(bytes), "ISO-8859-1", "UTF-8");
            warnings.push_back(fileName + " is not UTF-8, so its names were read as " + name +
                               ". If they look wrong, save it as UTF-8.");
        }
    }
    if (!text || text->find('\0') != std::string::npos) throw InputError(fileName, 0, "is not a text file");
    while (text->starts_with("\xEF\xBB\xBF")) text->erase(0, 3);
    if (text->ends_with('\x1A')) text->pop_back(); // The end-of-file mark of DOS.
    normaliseLineEnds(*text);
    return std::move(*text);
}

void writeAtomically(const fs::path& path, std::string_view content) {
    struct stat old{};
    const bool exists = stat(path.c_str(), &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        writeInPlace(path, content);
        return;
    }
    if (exists && access(path.c_str(), W_OK) != 0) cannotWrite(path, lastError());
    std::error_code unresolved;
    const fs::path resolved = fs::canonical(path, unresolved); // Write through a link, not over it.
    const fs::path& target = unresolved ? path : resolved;

    static std::atomic<unsigned> serial{0};
    const fs::path temporary =
        target.parent_path() / (".nodal-" + std::to_string(getpid()) + "-" + std::to_string(serial++) + ".tmp");
    const int descriptor = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0) cannotWrite(path, lastError());
    if (exists) fchmod(descriptor, old.st_mode);
    std::string cause = writeAll(descriptor, content) && fsync(descriptor) == 0 ? "" : lastError();
    if (close(descriptor) != 0 && cause.empty()) cause = lastError();
    if (cause.empty() && std::rename(temporary.c_str(), target.c_str()) != 0) cause = lastError();
    if (!cause.empty()) {
        unlink(temporary.c_str());
        cannotWrite(path, cause);
    }
}

} // namespace nodal
