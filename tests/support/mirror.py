"""A server on loopback that stands in for each corpus's upstream."""

import io
import tarfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote

from segcrf._learning.corpora.facts import CORPORA


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        content = self.server.files.get(unquote(self.path))
        if content is None:
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        is_cut, self.server.n_cuts = self.server.n_cuts > 0, self.server.n_cuts - 1
        self.wfile.write(content[: len(content) // 2] if is_cut else content)

    def log_message(self, *_):
        pass


class Mirror(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.files, self.requests, self.n_cuts = {}, [], 0

    def add(self, name, path, content, *, is_score=False):
        source = (is_score and CORPORA[name].scores) or CORPORA[name].source
        data = content if isinstance(content, bytes) else content.encode()
        self.files[f"/{source.name}/raw/{source.commit}/{path}"] = data

    def add_archive(self, name, files):
        stream = io.BytesIO()
        with tarfile.open(fileobj=stream, mode="w:gz") as archive:
            for path, content in files.items():
                member = tarfile.TarInfo(f"top/{path}")
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
        address = f"/{CORPORA[name].repository}/archive/{CORPORA[name].commit}.tar.gz"
        self.files[address] = stream.getvalue()
        return address
