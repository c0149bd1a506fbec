"""The option that every index of clusters takes."""

from pydantic import Field

from byway.methods.method import Options


class FaultOptions(Options):
    faults: int = Field(ge=0, le=2**30)
