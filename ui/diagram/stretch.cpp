#include "ui/diagram/stretch.h"

#include <algorithm>
#include <vector>

namespace nodal::ui {
namespace {

/// Where a target pixel falls in the source: between `index` and the next, `share` 256ths of the way.
struct Sample {
    int index = 0;
    std::uint16_t share = 0;
};

std::vector<Sample> samplesOf(int count, double start, double length, int sourceCount) {
    std::vector<Sample> samples(count);
    for (int i = 0; i < count; ++i) {
        const double place = std::clamp((i + 0.5 - start) / length * sourceCount - 0.5, 0.0, sourceCount - 1.001);
        samples[i] = {static_cast<int>(place), static_cast<std::uint16_t>((place - static_cast<int>(place)) * 256)};
    }
    return samples;
}

void widen(const QImage& source, int row, const std::vector<Sample>& columns, std::vector<QRgb>& out) {
    const auto* pixels = reinterpret_cast<const QRgb*>(source.constScanLine(row));
    constexpr QRgb alternate = 0x00ff00ff; // Two channels are mixed at once.
    for (std::size_t x = 0; x < out.size(); ++x) {
        const QRgb a = pixels[columns[x].index];
        const QRgb b = pixels[columns[x].index + 1];
        const QRgb share = columns[x].share;
        out[x] = ((((a & alternate) * (256 - share) + (b & alternate) * share) >> 8U) & alternate) |
                 ((((a >> 8U) & alternate) * (256 - share) + ((b >> 8U) & alternate) * share) & ~alternate);
    }
}

void mix(const uchar* __restrict above, const uchar* __restrict below, std::uint16_t share, uchar* __restrict out,
         int bytes) {
    const auto rest = static_cast<std::uint16_t>(256 - share);
    for (int i = 0; i < bytes; ++i)
        out[i] = static_cast<uchar>(static_cast<std::uint16_t>(above[i] * rest + below[i] * share) >> 8U);
}

} // namespace

void stretchOver(QImage& target, const QImage& source, const QRectF& area) {
    const std::vector<Sample> columns = samplesOf(target.width(), area.left(), area.width(), source.width());
    const std::vector<Sample> rows = samplesOf(target.height(), area.top(), area.height(), source.height());
    std::vector<QRgb> above(columns.size());
    std::vector<QRgb> below(columns.size());
    int widened = -2;
    for (int y = 0; y < target.height(); ++y) {
        if (rows[y].index != widened) {
            if (rows[y].index == widened + 1) std::swap(above, below);
            else widen(source, rows[y].index, columns, above);
            widened = rows[y].index;
            widen(source, widened + 1, columns, below);
        }
        mix(reinterpret_cast<const uchar*>(above.data()), reinterpret_cast<const uchar*>(below.data()), rows[y].share,
            target.scanLine(y), 4 * target.width());
    }
}

} // namespace nodal::ui
