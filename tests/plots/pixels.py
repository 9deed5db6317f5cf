"""What a reader sees of a figure, measured on its pixels."""

from io import BytesIO

import numpy as np

DPI = 144
POINT = DPI / 72
VISIBLE = 0.2  # the least difference in red, green or blue


class Picture:
    """A figure as it is saved: with only its markers, with only its lines, and with neither."""

    def __init__(self, figure):
        self.figure, self.axes, self.legend = figure, figure.axes[0], figure.legends[0]
        figure.set_dpi(DPI)
        lines = [line for axes in figure.axes for line in axes.lines] + self.legend.get_lines()
        sizes = [line.get_markersize() for line in lines]
        self.reach = max(0.72 * max(sizes), 4)  # of a marker, in points
        for line in lines:
            line.set_markersize(0)
        self.lines = self._pixels()
        figure.set_layout_engine("none")
        for line in lines:
            line.set_linestyle("none")
        self.backdrop = self._pixels()
        for line, size in zip(lines, sizes, strict=True):
            line.set_markersize(size)
        self.markers = self._pixels()

    def _pixels(self):
        self.figure.savefig(file := BytesIO(), format="rgba", dpi=DPI)
        pixels = np.frombuffer(file.getvalue(), np.uint8)
        return pixels.reshape(-1, int(self.figure.bbox.width), 4)[::-1, :, :3]

    def at(self, x, y, panel=0):
        return self.figure.axes[panel].transData.transform((x, y))

    def key(self, text, last=False):
        """Its left end, its right end, and where it has a marker. A method may have two keys."""
        texts = [each.get_text().replace("\n", " ") for each in self.legend.texts]
        places = [n for n, each in enumerate(texts) if each.startswith(text)]
        handle = self.legend.legend_handles[places[-1 if last else 0]]
        points = handle.get_transform().transform(handle.get_xydata())
        return points[0], points[-1], points[handle.get_markevery() or slice(None)][0]

    def contrast(self, layer, place, reach=0):
        """Of each pixel within `reach` points of a place, against the backdrop."""
        return np.abs(around(layer, place, reach) - around(self.backdrop, place, reach)).max(axis=2)

    def colour(self, layer, place, reach=None):
        """Of the pixel near a place that stands out most, which must be visible."""
        reach = self.reach if reach is None else reach
        contrast = self.contrast(layer, place, reach)
        assert contrast.max() > VISIBLE, "nothing shows there"
        return around(layer, place, reach).reshape(-1, 3)[contrast.argmax()]

    def filling(self, place):
        """Of a marker that shows, whether it has ink halfway to its left and its right edge."""
        self.colour(self.markers, place)
        contrast = self.contrast(self.markers, place, self.reach + 1)
        row = contrast[len(contrast) // 2] > 0.6 * contrast.max()
        left, right = np.flatnonzero(row)[[0, -1]]
        return tuple(row[round(left + share * (right - left))] for share in (0.3, 0.7))

    def sticks_out(self, place):
        """Whether a marker shows above and below the level line that it lies on."""
        marker, line = (
            (self.contrast(layer, place, self.reach) > VISIBLE).any(axis=1).sum()
            for layer in (self.markers, self.lines)
        )
        return marker >= line + 2

    def dashes(self, start, length):
        """For each pixel along a level line, whether it has ink."""
        ink = [self.contrast(self.lines, start + (step, 0), 1).T[2].max() for step in range(length)]
        assert max(ink) > VISIBLE, "no line shows there"
        return np.array(ink) > max(ink) / 2

    def is_like_key(self, start, text):
        """Whether the level line from `start` has the dashes of a key."""
        left, right, _ = self.key(text)
        length = int(right[0] - left[0]) - 3  # its ends are snapped to whole pixels
        line, key = (self.dashes(end + (2, 0), length) for end in (start, left))
        gaps = [np.count_nonzero(np.diff(each.astype(int)) < 0) for each in (line, key)]
        return (
            line.all() == key.all()
            and abs(gaps[0] - gaps[1]) <= 1
            and abs(line.mean() - key.mean()) < 0.17
        )


def around(layer, place, reach=0):
    (x, y), reach = np.floor(place).astype(int), round(reach * POINT)
    return layer[y - reach : y + reach + 1, x - reach : x + reach + 1] / 255


def are_alike(one, other):
    return np.abs(one - other).max() < VISIBLE
