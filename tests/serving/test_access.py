import datetime
import ipaddress
import sqlite3
from contextlib import closing

import grpc
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection_pb2, reflection_pb2_grpc

from lifetest import Client, LifeData
from lifetest.contract import methods
from tests.support.refusals import refused
from tests.support.servers import Server
from tests.web.test_api import send

WRITES = {"SaveStudy", "ImportEvents", "StartRun", "RecordEvents", "StreamEvents", "CloseRun"}


@pytest.fixture(scope="module")
def guarded():
    with Server("--require-token", "--http-port", 0) as running:
        yield running


@pytest.fixture
def token(guarded, lifetest):
    return lambda name, role: lifetest("token", "create", name, "--role", role, "--database", guarded.database).strip()


def statuses(server, authorization):
    """The status of an empty request to every method in the descriptors."""
    metadata, found = [("authorization", authorization)] if authorization else None, {}
    with grpc.insecure_channel(server.target) as channel:
        for path, method in methods().items():
            call = channel.stream_stream(path)(iter([b""]), metadata=metadata, timeout=60)
            found[method.name] = call.code() if not _drained(call) else grpc.StatusCode.OK
    return found


def _drained(call):
    try:
        return list(call)
    except grpc.RpcError:
        return None


@pytest.mark.parametrize("authorization", [None, "Bearer wrong", "Bearer ", "Basic abc"])
def test_every_method_is_refused_without_a_valid_token(guarded, authorization):
    assert set(statuses(guarded, authorization).values()) == {grpc.StatusCode.UNAUTHENTICATED}
    headers = {"authorization": authorization} if authorization else {}
    unary = [path for path, method in methods().items() if not method.streams_responses]
    assert {send(guarded, path, {}, **headers)[0].status for path in unary} == {401}
    assert send(guarded, "/metrics", method="GET", **headers)[0].status == 401


def test_a_read_token_may_do_all_but_write(guarded, token):
    found = statuses(guarded, f"Bearer {token('reader', 'read')}")
    assert {name for name, code in found.items() if code == grpc.StatusCode.PERMISSION_DENIED} == WRITES
    assert grpc.StatusCode.UNAUTHENTICATED not in found.values()


def test_only_health_is_open(guarded):
    with grpc.insecure_channel(guarded.target) as channel:
        assert health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest()).status == 1
        listing = [reflection_pb2.ServerReflectionRequest(list_services="")]
        with pytest.raises(grpc.RpcError) as caught:
            list(reflection_pb2_grpc.ServerReflectionStub(channel).ServerReflectionInfo(iter(listing)))
    assert caught.value.code() == grpc.StatusCode.UNAUTHENTICATED
    assert send(guarded, "/healthz", method="GET")[0].status == 200


def test_a_token_is_named_in_the_log_never_shown_and_revoked_at_once(guarded, token, lifetest):
    secret = token("rig7", "write")
    with Client(guarded.target, token=secret) as client:
        run = client.start_run(units=1)
        client.record(run.id, kind="failure", unit="1", time=31415.926)
        watch = client.watch_run(run.id)
        assert next(watch).events[0].recorded_by == "rig7"
        with refused("27182"):
            client.fit(LifeData([-27182.8]))
        lifetest("token", "revoke", "rig7", "--database", guarded.database)
        for call in (lambda: client.get_run(run.id), lambda: next(watch)):
            with refused("revoked", "UNAUTHENTICATED"):
                call()
    log = guarded.log.read_text()
    assert '"caller": "rig7"' in log
    assert not any(private in log for private in (secret, "31415.9", "27182.8"))
    with closing(sqlite3.connect(guarded.database.removeprefix("sqlite:///"))) as connection:
        assert secret not in "".join(connection.iterdump())


def test_another_address_needs_tls_or_the_waiver(lifetest):
    assert "--tls-cert" in lifetest("serve", "--host", "0.0.0.0", exit_code=2)
    with refused("clear text"):
        Client("lab.example:50051", token="secret")


def certificate(folder, name, issuer=None, host=None):
    key, subject = (
        ec.generate_private_key(ec.SECP256R1()),
        x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)]),
    )
    signer, authority = issuer or (key, subject)
    now = datetime.datetime.now(datetime.UTC)
    builder = x509.CertificateBuilder(authority, subject, key.public_key(), x509.random_serial_number())
    builder = builder.not_valid_before(now - datetime.timedelta(1)).not_valid_after(now + datetime.timedelta(1))
    builder = builder.add_extension(x509.BasicConstraints(ca=issuer is None, path_length=None), critical=True)
    served = x509.DNSName(host) if host else x509.IPAddress(ipaddress.ip_address("127.0.0.1"))
    builder = builder.add_extension(x509.SubjectAlternativeName([served]), False)
    pem = serialization.Encoding.PEM
    (folder / f"{name}.pem").write_bytes(builder.sign(signer, hashes.SHA256()).public_bytes(pem))
    (folder / f"{name}.key").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    return key, subject


def test_tls_with_tokens_and_mutual_tls(tmp_path, lifetest):
    authority = certificate(tmp_path, "ca")
    certificate(tmp_path, "server", authority)
    certificate(tmp_path, "rig9", authority)
    tls, trust = (
        ["--tls-cert", tmp_path / "server.pem", "--tls-key", tmp_path / "server.key"],
        {"ca_file": tmp_path / "ca.pem", "retry_for": 0},
    )
    with Server(*tls, "--require-token") as server:
        token = lifetest("token", "create", "qa", "--database", server.database).strip()
        with Client(server.target, token=token, **trust) as client:
            assert client.list_runs().runs == []
        with Client(server.target, token=token, retry_for=0) as plain, refused("cannot reach", "UNAVAILABLE"):
            plain.list_runs()
    with Server(*tls, "--tls-client-ca", tmp_path / "ca.pem") as server:
        with Client(server.target, cert_file=tmp_path / "rig9.pem", key_file=tmp_path / "rig9.key", **trust) as client:
            assert client.start_run(units=1).created_by == "rig9"
        with Client(server.target, **trust) as anonymous, refused("cannot reach", "UNAVAILABLE"):
            anonymous.list_runs()
