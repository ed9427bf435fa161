#include "engine/io/case_file.h"

#include "engine/io/files.h"
#include "engine/io/matpower/reader.h"
#include "engine/io/nodal_format.h"
#include "engine/model/problem.h"
#include "engine/model/text.h"

namespace nodal {

LoadedCase readCase(std::string bytes, const std::string& fileName) {
    LoadedCase loaded;
    const std::string text = decodeText(std::move(bytes), fileName, loaded.warnings);
    const std::string_view content = trimmed(text);
    if (content.empty()) throw InputError(fileName, 0, "is empty");
    if (content.starts_with('{')) {
        loaded.grid = readNodal(text, fileName);
    } else if (looksLikeMatpower(content)) {
        loaded.grid = readMatpower(text, fileName, loaded.warnings);
        loaded.imported = true;
    } else {
        throw InputError(fileName, 1, "is neither a .nodal file nor a MATPOWER case");
    }
    return loaded;
}

LoadedCase loadCase(const std::string& pathOrName) {
    std::error_code ignored;
    const auto status = std::filesystem::status(pathOrName, ignored);
    if (!exists(status) || is_directory(status)) {
        std::vector<std::string> names;
        for (const BundledCase& bundled : bundledCases()) {
            if (bundled.name == pathOrName) return readCase(std::string(bundled.text), pathOrName);
            names.emplace_back(bundled.name);
        }
        if (status.type() == std::filesystem::file_type::not_found)
            throw InputError(pathOrName, 0,
                             "there is no such file or bundled case. The bundled cases are " +
                                 listed(names, names.size()));
    }
    return readCase(readBytes(pathOrName), pathOrName);
}

void saveCase(const Case& grid, const std::filesystem::path& path) {
    if (lowerCase(path.extension().string()) != ".nodal")
        throw InputError(path.string(), 0, "cases are written as .nodal files; give the name that ending");
    writeAtomically(path, writeNodal(grid));
}

} // namespace nodal
