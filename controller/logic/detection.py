"""The kinds of detection, by their name in the configuration."""

from controller.logic.axles import Axles
from controller.logic.contacts import Contacts
from controller.logic.sections import Sections
from controller.logic.track import Track

DETECTIONS: dict[str, type[Track]] = {"contacts": Contacts, "sections": Sections, "axles": Axles}
