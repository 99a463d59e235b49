"""Thin client of the Lifetest reliability testing service."""

from lifetest.async_client import AsyncClient
from lifetest.client import Client
from lifetest.errors import DoubtWarning, LifetestError
from lifetest.life_data import LifeData
from lifetest.result import Result
from lifetest.version import __version__

__all__ = ["AsyncClient", "Client", "DoubtWarning", "LifeData", "LifetestError", "Result", "__version__"]
