import threading

import pytest
from support.annotated import lab
from support.mirror import Mirror

from segcrf._learning.corpora import upstream


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    with Mirror() as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        monkeypatch.setenv("SEGCRF_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("SEGCRF_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(upstream, "RETRIES", 0)
        yield server
        server.shutdown()
        thread.join()


@pytest.fixture
def manifest(tmp_path, monkeypatch):
    monkeypatch.setattr("segcrf._learning.corpora.manifest.MANIFESTS", tmp_path)
    return lambda name, *rows: (tmp_path / f"{name}.tsv").write_text(lab(rows), encoding="utf-8")
