"""The server's settings. Each is a flag of `lifetest serve` and a variable LIFETEST_<NAME>; the flag wins."""

import os
from typing import Literal, Self

from pydantic import Field, FilePath, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from lifetest.connection import is_loopback


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="LIFETEST_", frozen=True, env_ignore_empty=True)

    host: str = Field(default="127.0.0.1", description="The address to listen on.")
    port: int = Field(default=50051, ge=0, le=65535, description="The gRPC port; 0 picks a free one.")
    http_port: int | None = Field(
        default=None, ge=0, le=65535, description="Also serve JSON, the web page and metrics on this port."
    )
    database: str | None = Field(
        default=None,
        repr=False,
        description="Where runs are kept: sqlite:///FILE or postgresql://... Default: a file in your data folder.",
    )
    workers: int = Field(
        default=min(os.cpu_count() or 1, 2), ge=1, le=64, description="Processes for calculations, one per core."
    )
    tls_cert: FilePath | None = Field(default=None, description="The server's certificate chain, in PEM.")
    tls_key: FilePath | None = Field(default=None, description="Its private key, in PEM.")
    tls_client_ca: FilePath | None = Field(
        default=None, description="Mutual TLS: gRPC clients must show a certificate from this authority."
    )
    certificate_role: Literal["read", "write"] = Field(default="write", description="What such a client may do.")
    require_token: bool = Field(default=False, description="Ask for tokens on loopback too, or with --insecure.")
    insecure: bool = Field(default=False, description="Serve an address other than loopback without TLS or tokens.")
    allowed_hosts: str = Field(
        default="", description="Names, separated by commas, by which browsers reach a server that asks for no token."
    )
    grace_seconds: float = Field(default=10, ge=0, description="How long running calls get to finish at a stop.")
    log_level: Literal["debug", "info", "warning", "error"] = Field(
        default="info", description="The least level that is logged; info logs every call."
    )

    @model_validator(mode="after")
    def _safe(self) -> Self:
        if bool(self.tls_cert) != bool(self.tls_key) or (self.tls_client_ca and not self.tls_cert):
            raise ValueError("TLS needs both --tls-cert and --tls-key")
        if not (is_loopback(self.host) or self.tls_cert or self.insecure):
            raise ValueError(
                f"{self.host} can be reached from other machines, so it needs --tls-cert and --tls-key, and tokens "
                "from `lifetest token create`. On a network that you trust, --insecure waives both"
            )
        return self

    @property
    def checks_callers(self) -> bool:
        return bool(self.require_token or self.tls_client_ca or not (is_loopback(self.host) or self.insecure))

    def address(self, port: int) -> str:
        host = self.host.strip("[]")
        return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
