"""Camera frames from image files."""

import io
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from blackout_gym.errors import InputError
from blackout_gym.files.text import read_bytes

MAX_BYTES = 64 * 2**20
MAX_SIDE = 4096
_FORMATS = ("PNG", "JPEG", "BMP", "TIFF", "WEBP", "PPM", "GIF")


def read_image(path: Path) -> NDArray[np.uint8]:
    """The image as height x width x 3, RGB."""
    data = io.BytesIO(read_bytes(path, MAX_BYTES))
    too_large = InputError(f"{path}: larger than the limit of {MAX_SIDE} pixels a side.")
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(data, formats=_FORMATS) as image:
            if max(image.size) <= MAX_SIDE:
                return np.array(ImageOps.exif_transpose(image).convert("RGB"))
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise InputError(f"{path}: not an image ({', '.join(_FORMATS)}).") from None
    except (OSError, SyntaxError, ValueError, EOFError) as error:
        raise InputError(f"{path}: the image is broken: {error}.") from None
    raise too_large
