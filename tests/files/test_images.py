import numpy as np
import pytest
from PIL import ExifTags, Image

from blackout_gym import InputError
from blackout_gym.files.images import MAX_SIDE, read_image

COLOUR = np.random.default_rng(0).integers(0, 256, (24, 32, 3), dtype=np.uint8)
GREY = COLOUR[..., 0]


def saved(path, pixels, **options):
    Image.fromarray(pixels).save(path, **options)
    return path


@pytest.mark.parametrize("name", ["a.png", "a.PNG", "a.bmp", "a.tiff", "a.ppm", "a.webp"])
def test_lossless_formats_give_back_the_pixels(tmp_path, name):
    image = read_image(saved(tmp_path / name, COLOUR, lossless=True))
    np.testing.assert_array_equal(image, COLOUR, strict=True)


def test_the_content_decides_the_format(tmp_path):
    orange = np.full((16, 16, 3), (250, 100, 20), np.uint8)
    image = read_image(saved(tmp_path / "a.png", orange, format="JPEG"))
    np.testing.assert_allclose(image, orange, atol=3)


def test_an_alpha_channel_is_dropped(tmp_path):
    image = read_image(saved(tmp_path / "a.png", np.dstack([COLOUR, GREY])))
    np.testing.assert_array_equal(image, COLOUR)


def test_a_palette_is_looked_up(tmp_path):
    palette = COLOUR.reshape(-1, 3)[:256]
    indexed = Image.fromarray(GREY)
    indexed.putpalette(palette.tobytes())
    indexed.save(tmp_path / "a.png")
    np.testing.assert_array_equal(read_image(tmp_path / "a.png"), palette[GREY])


@pytest.mark.parametrize("name", ["a.png", "a.tiff", "a.pgm"])
@pytest.mark.parametrize("pixels", [GREY, GREY * np.uint16(257)], ids=["8 bits", "16 bits"])
def test_greyscale_fills_all_three_channels(tmp_path, name, pixels):
    image = read_image(saved(tmp_path / name, pixels))
    np.testing.assert_array_equal(image, np.dstack([GREY] * 3), strict=True)


@pytest.mark.parametrize("pixels", [GREY / np.float32(255), GREY * np.int32(2**20)])
def test_samples_without_a_known_white_are_refused(tmp_path, pixels):
    with pytest.raises(InputError, match=r"a\.tiff: .*8 or 16 bits"):
        read_image(saved(tmp_path / "a.tiff", pixels))


def test_a_phone_photo_is_turned_upright(tmp_path):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    image = read_image(saved(tmp_path / "a.png", COLOUR, exif=exif))
    np.testing.assert_array_equal(image, np.rot90(COLOUR, -1))


@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.bmp", "a.tiff", "a.webp", "a.ppm", "a.gif"])
@pytest.mark.parametrize("share", [0.01, 0.3, 0.8])
def test_a_truncated_image_is_refused(tmp_path, name, share):
    path = saved(tmp_path / name, COLOUR)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match=f"{name}: (the image is broken|not an image)"):
        read_image(path)


def test_text_is_not_an_image(tmp_path):
    (tmp_path / "a.png").write_text("version https://git-lfs.github.com/spec/v1\n")
    with pytest.raises(InputError, match=r"a\.png: not an image \(PNG, JPEG"):
        read_image(tmp_path / "a.png")


@pytest.mark.parametrize("size", [(MAX_SIDE + 1, 1), (100_000, 100_000)])
def test_a_huge_image_is_refused_from_its_header(tmp_path, size):
    (tmp_path / "a.ppm").write_bytes(b"P6 %d %d 255 " % size)
    with pytest.raises(InputError, match=f"limit of {MAX_SIDE} pixels a side"):
        read_image(tmp_path / "a.ppm")
