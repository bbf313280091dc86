"""A call, from its arrival until its ambulance is free again."""

from enum import Enum
from typing import TYPE_CHECKING

from mesa.discrete_space import FixedAgent

from .draws import Draws
from .service import Service

if TYPE_CHECKING:
    from .ambulance import Ambulance
    from .hospital import Hospital


class Stage(Enum):
    QUEUED = "queued"
    ASSIGNED = "assigned"
    REACHED = "reached"
    FINISHED = "finished"


class Call(FixedAgent):
    model: Service

    def __init__(self, model: Service, number: int, zone: int, draws: Draws) -> None:
        super().__init__(model)
        self.number = number
        self.zone = zone
        self.draws = draws
        self.cell = model.cells[zone]
        self.time = model.time
        self.stage = Stage.QUEUED
        self.ambulance: Ambulance | None = None
        self.hospital: Hospital | None = None
        self.wait = self.drive = self.response = self.hospital_wait = 0.0
        self.late = False

    def assign(self, ambulance: "Ambulance", drive: float) -> None:
        self.stage = Stage.ASSIGNED
        self.ambulance = ambulance
        self.wait = self.model.time - self.time
        self.drive = drive
        self.response = self.wait + drive + self.model.scenario.call_handling

    def reach(self) -> None:
        self.stage = Stage.REACHED

    def finish(self) -> None:
        """Leave the model, so that a long run does not slow down."""
        self.stage = Stage.FINISHED
        self.model.call_finished(self)
        self.remove()
