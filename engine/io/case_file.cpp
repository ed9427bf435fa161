#include "engine/io/case_file.h"

#include "engine/io/cdf_reader.h"
#include "engine/io/files.h"
#include "engine/io/matpower/mat_file.h"
#include "engine/io/matpower/octave_text.h"
#include "engine/io/matpower/reader.h"
#include "engine/io/matpower/writer.h"
#include "engine/io/nodal_format.h"
#include "engine/io/raw/raw.h"
#include "engine/io/text_lines.h"
#include "engine/model/problem.h"
#include "engine/model/text.h"

namespace nodal {

LoadedCase readCase(std::string bytes, const std::string& fileName) { return readCase(std::move(bytes), fileName, {}); }
LoadedCase loadCase(const std::string& pathOrName) { return loadCase(pathOrName, {}); }

LoadedCase readCase(std::string bytes, const std::string& fileName, const std::string& codePage) {
    LoadedCase loaded{{}, {}, true};
    if (looksLikeMat(bytes)) {
        loaded.grid = fromMatpower(readMatFields(bytes, fileName), fileName, loaded.warnings);
        return loaded;
    }
    std::string text = decodeText(std::move(bytes), fileName, loaded.warnings, codePage);
    // What is copied from a web page has no-break spaces for blanks.
    if (!trimmed(text).starts_with('{') && !looksLikeOctaveText(text)) replaceAll(text, "\u00A0", " ");

    const std::string_view content = trimmed(text);
    if (content.empty()) throw InputError(fileName, 0, "is empty");

    loaded.imported = !content.starts_with('{');
    if (!loaded.imported) loaded.grid = readNodal(text, fileName);
    else if (looksLikeOctaveText(text))
        loaded.grid = fromMatpower(readOctaveFields(text, fileName), fileName, loaded.warnings);
    else if (looksLikeCdf(text)) loaded.grid = readCdf(text, fileName, loaded.warnings);
    else if (looksLikeRaw(content)) loaded.grid = readRaw(text, fileName, loaded.warnings);
    else if (looksLikeMatpower(content)) loaded.grid = readMatpower(text, fileName, loaded.warnings);
    else throw InputError(fileName, 1, "is not a .nodal, MATPOWER, PSS/E RAW or IEEE CDF case");
    return loaded;
}

LoadedCase loadCase(const std::string& pathOrName, const std::string& codePage) {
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
    return readCase(readBytes(pathOrName), pathOrName, codePage);
}

void saveCase(const Case& grid, const std::filesystem::path& path) { exportCase(grid, path); }

std::vector<std::string> exportCase(const Case& grid, const std::filesystem::path& path) {
    const std::string ending = lowerCase(path.extension().string());
    std::vector<std::string> warnings;
    if (ending == ".nodal") writeAtomically(path, writeNodal(grid));
    else if (ending == ".m") writeAtomically(path, writeMatpower(grid, path.stem().string(), warnings));
    else if (ending == ".mat") writeAtomically(path, writeMatFields(toMatpower(grid, warnings)));
    else if (ending == ".raw") writeAtomically(path, writeRaw(grid, warnings));
    else
        throw InputError(path.string(), 0,
                         "a case is written as .nodal, .m, .mat or .raw; give the name one of those endings");
    return warnings;
}

} // namespace nodal
