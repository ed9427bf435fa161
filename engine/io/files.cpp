#include "engine/io/files.h"

#include "engine/model/problem.h"

#include <fcntl.h>

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdio>
#include <memory>

namespace nodal {
namespace {

namespace fs = std::filesystem;

std::string lastError() { return std::generic_category().message(errno); }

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

ScratchFile::ScratchFile(std::string_view content) {
    std::error_code unknown;
    path_ = (fs::temp_directory_path(unknown) / "nodal-XXXXXX").string();
    const int descriptor = mkostemp(path_.data(), O_CLOEXEC);
    const std::string cause = descriptor >= 0 && writeAll(descriptor, content) ? "" : lastError();
    close(descriptor);
    if (cause.empty()) return;
    if (descriptor >= 0) unlink(path_.c_str());
    throw InputError("a temporary file cannot be written: " + cause);
}

ScratchFile::~ScratchFile() { unlink(path_.c_str()); }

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
