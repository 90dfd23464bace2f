"""Reads the rows that one run of `offing bench` prints under its drills, with those of driver_tap.c and pi5.c."""

from dataclasses import dataclass, field
from pathlib import Path

# By VkFormat.
TEXEL_BYTES = {9: 1, 37: 4, 38: 4, 44: 4, 50: 4, 83: 4, 97: 8, 100: 4, 103: 8, 109: 16, 122: 4, 124: 2, 126: 4}
LOAD_OP_LOAD = 0
LOAD_OP_CLEAR = 1
LAYOUT_DEPTH_READ_ONLY = 4


class LogError(Exception):
    """A log is not what the estimates need."""


@dataclass(frozen=True)
class Attachment:
    # These are the bytes of all its samples.
    texel_bytes: int
    load_op: int
    samples: int


@dataclass
class RenderPass:
    attachments: list[Attachment] = field(default_factory=list)
    # For each subpass, the layout of each attachment that it binds, by the attachment's index.
    subpasses: list[dict[int, int]] = field(default_factory=list)


@dataclass
class RecordedPass:
    render_pass: RenderPass
    size: tuple[int, int]
    offset: tuple[int, int]
    extent: tuple[int, int]
    # Its place among all the passes of the run.
    number: int
    # For each subpass, the pipeline of each draw.
    draws: list[list[str]]


@dataclass(frozen=True)
class ControlLists:
    """One of V3DV's jobs of binning and rendering."""

    wait: str
    size: tuple[int, int]
    draws: int
    loaded_bytes: int
    stored_bytes: int


@dataclass
class Frame:
    passes: list[RecordedPass] = field(default_factory=list)
    copied_bytes: list[int] = field(default_factory=list)
    control_lists: list[ControlLists] = field(default_factory=list)
    copy_jobs: int = 0
    query_jobs: int = 0
    driver_ms: float = 0.0
    own_ms: float = 0.0
    water_ms: float = 0.0
    workers_ms: float = 0.0


@dataclass(frozen=True)
class Drawn:
    pipeline: str
    vertices: int
    pixels: int


@dataclass
class Scene:
    frames: list[Frame] = field(default_factory=list)
    census: list[Drawn] = field(default_factory=list)


@dataclass
class Log:
    scenes: dict[str, Scene] = field(default_factory=dict)
    # By pipeline, shader and name. Pipelines of different passes can share a name, and the largest figure is kept.
    statistics: dict[tuple[str, str, str], float] = field(default_factory=dict)


def texel_bytes(vk_format: str) -> int:
    if int(vk_format) not in TEXEL_BYTES:
        raise LogError(f"VkFormat {vk_format} is missing from TEXEL_BYTES in {__file__}")
    return TEXEL_BYTES[int(vk_format)]


def read_log(path: Path) -> Log:
    log = Log()
    scene = Scene()
    frame = Frame()
    render_pass = RenderPass()
    render_passes: dict[str, RenderPass] = {}
    sizes: dict[str, tuple[int, int]] = {}
    formats: dict[str, str] = {}
    names: dict[str, str] = {}
    pipeline = ""
    pass_count = 0
    for line in path.read_text().splitlines():
        match line.split("\t"):
            case ["scene", name]:
                scene = log.scenes[name] = Scene()
            case ["statistic", name, shader, statistic, value]:
                key = (name, shader, statistic)
                log.statistics[key] = max(float(value), log.statistics.get(key, 0.0))
            case ["census", name, vertices, pixels]:
                scene.census.append(Drawn(name, int(vertices), int(pixels)))
            case ["pipeline", handle, name]:
                names[handle] = name
            case ["image", handle, vk_format]:
                formats[handle] = vk_format
            case ["framebuffer", handle, width, height]:
                sizes[handle] = (int(width), int(height))
            case ["pass", handle]:
                render_pass = render_passes[handle] = RenderPass()
            case ["attachment", vk_format, load_op, samples]:
                attachment = Attachment(texel_bytes(vk_format) * int(samples), int(load_op), int(samples))
                render_pass.attachments.append(attachment)
            case ["subpass", *bound]:
                render_pass.subpasses.append(dict(zip(map(int, bound[::2]), map(int, bound[1::2]), strict=True)))
            case ["settling"]:
                frame = Frame()
            case ["begin", handle, framebuffer, left, top, width, height]:
                offset = (int(left), int(top))
                extent = (int(width), int(height))
                begun = RecordedPass(render_passes[handle], sizes[framebuffer], offset, extent, pass_count, [[]])
                frame.passes.append(begun)
                pass_count += 1
            case ["next"]:
                frame.passes[-1].draws.append([])
            case ["bind", handle]:
                # What is drawn while a scene loads has no name yet, and is not kept.
                pipeline = names.get(handle, "")
            case ["draw", instances]:
                if int(instances):
                    frame.passes[-1].draws[-1].append(pipeline)
            case ["copy", image, texels]:
                frame.copied_bytes.append(int(texels) * texel_bytes(formats[image]))
            case ["job", wait, width, height, draws, loaded, stored]:
                size = (int(width), int(height))
                frame.control_lists.append(ControlLists(wait, size, int(draws), int(loaded), int(stored)))
            case ["copy_job"]:
                frame.copy_jobs += 1
            case ["query_job"]:
                frame.query_jobs += 1
            case ["submit", driver_ns, own_ns]:
                frame.driver_ms += int(driver_ns) / 1e6
                frame.own_ms += int(own_ns) / 1e6
            case ["submit_thread", driver_ns]:
                frame.driver_ms += int(driver_ns) / 1e6
            case ["frame", water_ms, workers_ms]:
                frame.water_ms = float(water_ms)
                frame.workers_ms = float(workers_ms)
                scene.frames.append(frame)
                frame = Frame()
            case _:
                raise LogError(f"{path} has a row of no known kind: {line!r}")
    if not log.scenes:
        raise LogError(f"{path} has no scene")
    return log
