"""An archive's server, on loopback."""

import io
import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from PIL import Image


def jpeg():
    out = io.BytesIO()
    Image.new("L", (30, 20), 200).save(out, "JPEG")
    return out.getvalue()


@contextmanager
def serving():
    """`answers` holds, by path, a body, or a list of (status, headers, body) given in turn."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            answer = server.answers.get(self.path, [(404, {}, b"")])
            turns = answer if isinstance(answer, list) else [(200, {}, answer)]
            status, headers, body = turns.pop(0) if len(turns) > 1 else turns[0]
            if status is None:
                closing.wait(10)
                return
            body = json.dumps(body).encode() if isinstance(body, dict) else body
            self.send_response(status)
            for name, value in ({"Content-Length": len(body)} | headers).items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    closing = threading.Event()
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.answers, server.asked = {}, []
    server.url = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    try:
        yield server
    finally:
        closing.set()
        server.shutdown()
        server.server_close()


def manifest(version, bodies):
    if version == 2:
        canvases = [{"@type": "sc:Canvas", "images": [{"resource": body}]} for body in bodies]
        return {"@type": "sc:Manifest", "sequences": [{"canvases": canvases}]}
    canvases = [{"type": "Canvas", "items": [{"items": [{"body": body}]}]} for body in bodies]
    return {"type": "Manifest", "items": canvases}
