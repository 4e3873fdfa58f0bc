"""What a reload must not change. State is carried over by id, so one that is in use has to stay."""

from controller.config.load import Config
from controller.logic.layout import Layout


def check_nothing_is_lost(layout: Layout, config: Config) -> None:
    for name, crossing in layout.crossings.items():
        new = config.settings.crossings.get(name)
        tracks = {key for key, track in crossing.tracks.items() if track.holds()}
        barriers = set(crossing.spec.delays) if crossing.holds else set()
        lost = tracks - set(new.tracks if new else ()) | barriers - set(new.barriers if new else ())
        if lost:
            raise config.error(
                ("crossings", name),
                f"{', '.join(sorted(lost))} cannot be renamed or removed while the crossing is"
                " held; reload again once it is open",
            )
