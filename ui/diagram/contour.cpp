#include "ui/diagram/contour.h"

#include <array>
#include <map>

// Marching squares. Walking clockwise round a square of four samples, each side that enters the region is joined to
// the next side that leaves it. Neighbouring squares walk their shared side in opposite directions, so the pieces
// chain into closed loops. Beyond the grid everything counts as below the level.
namespace nodal::ui {

QPainterPath regionAbove(const std::vector<float>& samples, int columns, float level) {
    const int rows = static_cast<int>(samples.size()) / columns;
    const auto sample = [&](QPoint p) {
        return p.x() >= 0 && p.y() >= 0 && p.x() < columns && p.y() < rows
                   ? samples[static_cast<std::size_t>(p.y()) * columns + p.x()]
                   : -1e9F;
    };
    using Side = std::pair<int, int>; // The sum of its two ends.
    struct Piece {
        QPointF start;
        Side next;
    };
    std::map<Side, Piece> pieces;
    for (int y = -1; y < rows; ++y) {
        for (int x = -1; x < columns; ++x) {
            const std::array corners{QPoint(x, y), QPoint(x + 1, y), QPoint(x + 1, y + 1), QPoint(x, y + 1)};
            const auto inside = [&](std::size_t k) { return sample(corners[k % 4]) > level; };
            const auto side = [&](std::size_t k) {
                return Side(corners[k % 4].x() + corners[(k + 1) % 4].x(),
                            corners[k % 4].y() + corners[(k + 1) % 4].y());
            };
            for (std::size_t k = 0; k < 4; ++k) {
                if (inside(k) || !inside(k + 1)) continue;
                std::size_t leaving = k + 1;
                while (inside(leaving + 1)) ++leaving;
                const QPoint from = corners[k];
                const QPoint to = corners[(k + 1) % 4];
                const double share = (level - sample(from)) / (sample(to) - sample(from));
                pieces[side(k)] = {QPointF(from) + QPointF(to - from) * share, side(leaving)};
            }
        }
    }
    QPainterPath path;
    while (!pieces.empty()) {
        QPolygonF loop;
        for (auto piece = pieces.extract(pieces.begin()); piece; piece = pieces.extract(piece.mapped().next))
            loop << piece.mapped().start;
        path.addPolygon(loop);
        path.closeSubpath();
    }
    return path;
}

} // namespace nodal::ui
