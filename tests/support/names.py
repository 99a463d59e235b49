"""A name server on loopback, so that no test asks a real one."""

import socket
import socketserver
import struct
import threading


class _Answer(socketserver.BaseRequestHandler):
    def handle(self):
        query, channel = self.request
        at, labels = 12, []
        while size := query[at]:
            labels.append(query[at + 1 : at + 1 + size].decode().lower())
            at += size + 1
        address, question = self.server.addresses.get(".".join(labels)), query[12 : at + 5]
        answers = address is not None and question[-4:-2] == b"\0\1"
        # The flags say "answer", and for an unknown name "no such name". The record lives for 0 seconds.
        reply = query[:2] + struct.pack(">5H", 0x8180 if address else 0x8183, 1, answers, 0, 0) + question
        if answers:
            reply += struct.pack(">3HIH", 0xC00C, 1, 1, 0, 4) + socket.inet_aton(address)
        channel.sendto(reply, self.client_address)


class NameServer(socketserver.UDPServer):
    def __init__(self, **addresses):
        super().__init__(("127.0.0.1", 0), _Answer)
        self.addresses = {f"{name}.test": address for name, address in addresses.items()}
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def target(self, name, port):
        """gRPC's form for a name that is to be looked up at a given server."""
        return f"dns://127.0.0.1:{self.server_address[1]}/{name}.test:{port}"

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
