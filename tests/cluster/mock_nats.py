"""NATS servers that misbehave."""

import contextlib
import re
import socket
import socketserver
import threading


@contextlib.contextmanager
def mock_nats(handle):
    """Gives its address. `handle` gets each connection, on a thread of its own."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with contextlib.suppress(OSError):
                handle(self.request)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"nats://127.0.0.1:{server.server_address[1]}"
        finally:
            server.shutdown()


def swap_messages(choose):
    """A change for `relay_to`. A read of shard a's log gets the message that `choose` gives."""

    def swap(found):
        body = b'{"seq":%d}' % choose(int(found[2]))
        return b"%s %d\r\n%s" % (found[1], len(body), body)

    return lambda request: re.sub(rb'(GET.PLIMSOLL_LOG_a \S+) \d+\r\n{"seq":(\d+)}', swap, request)


def relay_to(cluster, change=bytes, change_reply=bytes, admit=lambda: True):
    """A NATS server that is the cluster's, except that requests and replies may be altered.

    It hangs up on a new connection unless `admit()` is true.
    """
    real = ("127.0.0.1", int(cluster.url.rsplit(":", 1)[1]))

    def relay(source, target, alter):
        with contextlib.suppress(OSError):
            while part := source.recv(1 << 20):
                target.sendall(alter(part))

    def handle(near):
        if not admit():
            return
        with socket.create_connection(real) as far:
            threading.Thread(target=relay, args=(far, near, change_reply), daemon=True).start()
            relay(near, far, change)

    return mock_nats(handle)
