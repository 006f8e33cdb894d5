"""What the notebooks stand on: their parameters, their runs, and the files that they write."""

from delib.workbook.study import Study, live

__all__ = ["Study", "live"]
