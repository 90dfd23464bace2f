"""Lists the jobs that each driver makes of a frame, with the bytes that they load and store."""

import re
from collections import deque
from dataclasses import dataclass
from pathlib import Path

from board_log import LAYOUT_DEPTH_READ_ONLY, LOAD_OP_CLEAR, LOAD_OP_LOAD, Frame, LogError, RecordedPass

# The scenery's pipelines draw the bed where their fifth constant, `SurfaceOutputs::bits`, has only that flag.
BED_PIPELINE = r"(near|far\w*)\.vert\S+ .(\d+, ){4}4,"
WATER_PIPELINE = re.compile(rf"water_|mirror|reflection|streak|wake|trains|metaball_colour.frag .1|{BED_PIPELINE}")
PANVK_ALIGNMENT_PX = 32


@dataclass(frozen=True)
class Job:
    # "draw", "copy", "query", or "signal" for the empty job that ends a submission.
    kind: str
    pipelines: tuple[str, ...] = ()
    size: tuple[int, int] | None = None
    loaded_bytes: int = 0
    stored_bytes: int = 0
    # The stage at which it waits for earlier jobs. Only V3DV's is known.
    wait: str = ""

    @property
    def is_water(self) -> bool:
        """Copies count as the water's, because nearly all are of the sea's maps."""
        return self.kind == "copy" or any(map(WATER_PIPELINE.search, self.pipelines[:1]))


def distinct(pipelines: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(pipelines))


def copy_jobs(frame: Frame) -> list[Job]:
    return [Job("copy", loaded_bytes=size, stored_bytes=size) for size in frame.copied_bytes]


def v3dv_jobs(frame: Frame) -> list[Job]:
    """Names the jobs that pi5.c saw, by matching their draws with the recorded ones in order."""
    subpasses = deque((recorded.size, draws) for recorded in frame.passes for draws in recorded.draws)
    jobs = []
    for lists in frame.control_lists:
        draws: list[str] = []
        is_subpass = bool(lists.draws) or (bool(subpasses) and subpasses[0] == (lists.size, []))
        # V3DV merges neighbouring subpasses that have the same attachments.
        while is_subpass and subpasses:
            draws += subpasses.popleft()[1]
            if len(draws) >= lists.draws:
                break
        if len(draws) != lists.draws:
            raise LogError(f"V3DV made a job of {lists.draws} draws, where offing recorded {len(draws)}")
        kind = "draw" if is_subpass else "copy" if lists.stored_bytes else "signal"
        jobs.append(Job(kind, distinct(draws), lists.size, lists.loaded_bytes, lists.stored_bytes, lists.wait))
    if any(draws for _, draws in subpasses):
        raise LogError("V3DV made no job of some of offing's draws")
    # The formatting unit's jobs have no lists. They share the bytes of the copies that no list accounts for.
    rest_bytes = max(0, sum(frame.copied_bytes) - sum(job.stored_bytes for job in jobs if job.kind == "copy"))
    each_bytes = rest_bytes // max(1, frame.copy_jobs)
    formatting = [Job("copy", loaded_bytes=each_bytes, stored_bytes=each_bytes)] * frame.copy_jobs
    return formatting + jobs + [Job("query")] * frame.query_jobs


def is_aligned_for_panvk(recorded: RecordedPass) -> bool:
    return all(
        start % PANVK_ALIGNMENT_PX == 0 and ((start + extent) % PANVK_ALIGNMENT_PX == 0 or start + extent == size)
        for start, extent, size in zip(recorded.offset, recorded.extent, recorded.size, strict=True)
    )


def panvk_jobs(frame: Frame) -> list[Job]:
    """Applies the rules of Mesa 25.0's vk_render_pass.c and panvk_vX_cmd_draw.c to the recorded passes."""
    jobs = copy_jobs(frame)
    for recorded in frame.passes:
        attachments = recorded.render_pass.attachments
        pixels = recorded.extent[0] * recorded.extent[1]
        used: set[int] = set()
        for layouts, draws in zip(recorded.render_pass.subpasses, recorded.draws, strict=True):
            load_ops = {index: LOAD_OP_LOAD if index in used else attachments[index].load_op for index in layouts}
            used |= layouts.keys()
            if not draws and LOAD_OP_CLEAR not in load_ops.values():
                continue
            loaded = [index for index in layouts if load_ops[index] == LOAD_OP_LOAD]
            if not is_aligned_for_panvk(recorded):
                loaded = list(layouts)
            # PanVK ignores the store operation. Only a tile that nothing has changed is not written.
            stored = [index for index, layout in layouts.items() if layout != LAYOUT_DEPTH_READ_ONLY]
            loaded_bytes = pixels * sum(attachments[index].texel_bytes for index in loaded)
            stored_bytes = pixels * sum(attachments[index].texel_bytes for index in stored)
            jobs.append(Job("draw", distinct(draws), recorded.size, loaded_bytes, stored_bytes))
            # Samples are resolved from memory by a job for each attachment. Their reading is in the cost of a store.
            sampled = [attachments[index] for index in layouts if attachments[index].samples > 1]
            jobs += [Job("draw", (), recorded.size, 0, pixels * each.texel_bytes // each.samples) for each in sampled]
    return jobs


def read_turnip_trace(path: Path) -> list[dict[str, str]]:
    """Returns what MESA_GPU_TRACES=print says of each render pass of the run."""
    lines = [line for line in path.read_text().splitlines() if ": start_render_pass: " in line]
    return [dict(re.findall(r"(\w+)=([^,]*)", line)) for line in lines]


def turnip_jobs(frame: Frame, trace: list[dict[str, str]]) -> list[Job]:
    jobs = copy_jobs(frame)
    for recorded in frame.passes:
        traced = trace[recorded.number] if recorded.number < len(trace) else None
        if not traced or (int(traced["width"]), int(traced["height"])) != recorded.size:
            raise LogError(f"Turnip's trace does not match render pass {recorded.number}")
        pixels = recorded.extent[0] * recorded.extent[1]
        pipelines = distinct([pipeline for draws in recorded.draws for pipeline in draws])
        loaded_bytes = pixels * int(traced["loadCPP"])
        stored_bytes = pixels * int(traced["storeCPP"])
        jobs.append(Job("draw", pipelines, recorded.size, loaded_bytes, stored_bytes))
    return jobs
