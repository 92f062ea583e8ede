"""Pictures as the native encoder takes them: a path, or the bytes of a file as a `data:` URI."""

import base64
import importlib
import io
import os
import sys
from typing import Any

# The modes that PNG has. Any other becomes RGB first.
_PNG_MODES = ("1", "L", "LA", "I;16", "P", "RGB", "RGBA")


def is_image(value: object) -> bool:
    """Whether it is a PIL image. PIL is not imported if the user has not."""
    module = sys.modules.get("PIL.Image")
    return module is not None and isinstance(value, module.Image)


def has_images(value: object) -> bool:
    """Whether it is a PIL image, or a list with one."""
    return is_image(value) or (isinstance(value, list | tuple) and any(map(is_image, [*value[:1], *value[-1:]])))


def as_images(value: Any) -> list[str]:  # noqa: ANN401
    """One picture or several, each a path, the bytes of a file, or a PIL image."""
    is_single = isinstance(value, str | bytes | bytearray | memoryview | os.PathLike) or not hasattr(value, "__iter__")
    cells = [_as_cell(it) for it in ([value] if is_single else value)]
    if not cells:
        raise ValueError("there are no pictures")
    return cells


def _as_cell(value: object) -> str:
    if isinstance(value, str) and value.startswith("data:"):
        return value
    if isinstance(value, str | os.PathLike):
        return os.path.abspath(value)
    if is_image(value):
        value = _as_png(value)
    if not isinstance(value, bytes | bytearray | memoryview):
        raise TypeError(f"a picture is a path, bytes or a PIL image, not a {type(value).__name__}")
    return "data:;base64," + base64.b64encode(value).decode()


def _as_png(image: Any) -> bytes:  # noqa: ANN401
    try:
        upright = importlib.import_module("PIL.ImageOps").exif_transpose(image)
    except OSError as error:
        raise ValueError(f"the picture is damaged ({error})") from None
    file = io.BytesIO()
    (upright if upright.mode in _PNG_MODES else upright.convert("RGB")).save(file, "PNG", compress_level=1)
    return file.getvalue()
