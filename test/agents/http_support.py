"""An agent that serves HTTP, and a client for it."""

import http.client
import json
from typing import NamedTuple
from urllib.parse import quote

from support import HOST, SECONDS_UNTIL_HUNG, free_ports, wait_for


class Answer(NamedTuple):
    status: int
    body: object
    headers: object


class Served:
    def __init__(self, project, role, *flags, party=None):
        self._project = project
        (self.port,) = free_ports(1)
        self.url = f"http://{HOST}:{self.port}"
        self._arguments = [role, "--http", self.port, *flags, *(["--as", party] if party else [])]
        self.token_file = project.folder / "state" / f"{party or role.lower()}.token"
        self.start()
        self.token = self.token_file.read_text().strip()

    def start(self):
        self.process = self._project.start(*self._arguments)

    def restart(self):
        self.process.kill()
        self.start()

    def send(self, method, path, body=None, **headers):
        """Returns the connection, with the answer still unread. A header that is None is left out."""
        connection = http.client.HTTPConnection(HOST, self.port, timeout=SECONDS_UNTIL_HUNG)
        given = {"Authorization": f"Bearer {self.token}"} | {
            name.replace("_", "-"): one for name, one in headers.items()
        }
        data = body if body is None or isinstance(body, bytes) else json.dumps(body)
        connection.request(method, path, data, {name: one for name, one in given.items() if one is not None})
        return connection

    def request(self, method, path, body=None, **headers):
        connection = self.send(method, path, body, **headers)
        response = connection.getresponse()
        answer = Answer(response.status, json.loads(response.read()), response.headers)
        connection.close()
        return answer

    def get(self, path):
        answer = self.request("GET", path)
        assert answer.status == 200, answer.body
        return answer.body

    def act(self, action, keys, values=None, wait=60, **more):
        body = {"keys": keys if isinstance(keys, dict) else {"ID": keys}, "values": values or {}, **more}
        return self.request("POST", f"/actions/{quote(action)}?wait={wait}", body)

    def decision(self, action):
        """Waits until the action is open."""
        return wait_for(lambda: [one for one in self.get("/decisions")["decisions"] if one["action"] == action])[0]

    def events(self, kind=None):
        return [one for one in self.get("/events?limit=1000")["events"] if kind in (None, one["event"])]

    def stream(self, **headers):
        """Yields each event, and ends when the connection does."""
        for line in self.send("GET", "/events", Accept="text/event-stream", **headers).getresponse():
            if line.startswith(b'data: {"id"'):
                yield json.loads(line.removeprefix(b"data: "))
