"""Python's `cryptography` takes our requests and certificates, and a strict TLS client trusts one."""

import socket
import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from ipaddress import ip_address
from pathlib import Path

import pytest
from cryptography import x509

KEY = Path(__file__).parent.parent / "fixtures/stored/key.pem"
NAMES = ["localhost", "*.example.com", "127.0.0.1", "::1", "me@example.com"]
SUBJECT = r"CN=Zoë,O=Example\, Inc.,C=DE"


def rsakit(command: str, *arguments: str) -> bytes:
    return subprocess.check_output(["rsakit", command, "-k", KEY, *arguments])


def test_cryptography_reads_and_verifies_both() -> None:
    request = x509.load_pem_x509_csr(rsakit("request", *NAMES, "--subject", SUBJECT))
    assert request.is_signature_valid
    certificate = x509.load_pem_x509_certificate(rsakit("certificate", *NAMES, "--subject", SUBJECT))
    certificate.verify_directly_issued_by(certificate)
    assert certificate.not_valid_after_utc - certificate.not_valid_before_utc == timedelta(365)
    assert not certificate.extensions.get_extension_for_class(x509.BasicConstraints).value.ca
    for signed in request, certificate:
        assert signed.subject.rfc4514_string() == SUBJECT
        names = signed.extensions.get_extension_for_class(x509.SubjectAlternativeName)
        assert not names.critical
        assert list(names.value) == [
            *map(x509.DNSName, NAMES[:2]),
            *(x509.IPAddress(ip_address(name)) for name in NAMES[2:4]),
            x509.RFC822Name(NAMES[4]),
        ]


def handshake(certificate: Path, trusted: Path, host: str) -> bytes:
    """Both ends show `certificate`, and trust only `trusted`. Gives what the server then sends."""
    server, client = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    client.hostname_checks_common_name = False
    for context in server, client:
        context.verify_mode = ssl.CERT_REQUIRED
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        context.load_cert_chain(certificate, KEY)
        context.load_verify_locations(trusted)

    def serve() -> None:
        with server.wrap_socket(listener.accept()[0], server_side=True) as connection:
            connection.sendall(b"hello")

    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor() as pool:
        listener.settimeout(60)
        pool.submit(serve)
        plain = socket.create_connection(listener.getsockname(), timeout=60)
        with client.wrap_socket(plain, server_hostname=host) as connection:
            return connection.recv(5)


def test_gnutls_trusts_it(tmp_path: Path) -> None:
    """`certtool --verify` cannot show this, as it wants every trusted certificate to be a CA's."""
    certificate = tmp_path / "ours.crt"
    certificate.write_bytes(rsakit("certificate", *NAMES))
    server = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    server.load_cert_chain(certificate, KEY)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(60)
        port = str(listener.getsockname()[1])
        command = ["gnutls-cli", "--x509cafile", certificate, "--port", port, "127.0.0.1"]
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as client:
            server.wrap_socket(listener.accept()[0], server_side=True).unwrap().close()
            assert b"The certificate is trusted" in client.communicate(timeout=60)[0]


def test_a_strict_client_trusts_it_for_its_names_alone(tmp_path: Path) -> None:
    ours, other = tmp_path / "ours.crt", tmp_path / "other.crt"
    ours.write_bytes(rsakit("certificate", *NAMES))
    other.write_bytes(rsakit("certificate", "other"))
    for host in "localhost", "www.example.com", "127.0.0.1", "::1":
        assert handshake(ours, ours, host) == b"hello"
    for trusted, host in (ours, "example.com"), (other, "localhost"):
        with pytest.raises(ssl.SSLCertVerificationError):
            handshake(ours, trusted, host)
