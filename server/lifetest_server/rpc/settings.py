"""The server's settings. Each is a flag of `lifetest serve` and a variable LIFETEST_<NAME>; the flag wins."""

import os
from typing import Literal

from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="LIFETEST_", frozen=True, env_ignore_empty=True)

    host: str = Field("127.0.0.1", description="The address to listen on.")
    port: int = Field(50051, ge=0, le=65535, description="The gRPC port; 0 picks a free one.")
    workers: int = Field(
        min(os.cpu_count() or 1, 2), ge=1, le=128, description="Processes for calculations, one per core."
    )
    grace_seconds: float = Field(10, ge=0, description="How long running calls get to finish at a stop.")
    log_level: Literal["debug", "info", "warning", "error"] = Field(
        "info", description="The least level that is logged; info logs every call."
    )

    def address(self, port: int) -> str:
        host = self.host.strip("[]")
        return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
