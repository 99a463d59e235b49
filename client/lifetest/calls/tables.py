"""Reading users' files."""

import os
from pathlib import Path

from lifetest.calls.binding import returns
from lifetest.results.tables import ReadLifeDataResponse
from lifetest.v1 import tables_pb2


class TableCalls:
    @returns(ReadLifeDataResponse)
    @staticmethod
    def read_life_data(file: str | os.PathLike[str] | bytes) -> tables_pb2.ReadLifeDataRequest:
        """Read a file, by its path or its bytes. The result's `data` goes into any analysis."""
        return tables_pb2.ReadLifeDataRequest(content=file if isinstance(file, bytes) else Path(file).read_bytes())
