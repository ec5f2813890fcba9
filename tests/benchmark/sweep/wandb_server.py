"""A W&B server on loopback. It answers as much of the protocol as a sweep needs, and keeps all."""

import gzip
import json
import re
import threading
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Server(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.requests = []  # their paths
        self.runs = defaultdict(dict)  # by id, what they were created with
        self.history = defaultdict(list)  # by id, the rows as they came
        self.exit_codes = {}
        self.takes_rows = True
        self.refusals = {}  # by run id, or "*" for all, the status and the reason
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def graphql(self, query, variables):
        operation = re.search(r"(?:query|mutation) (\w+)", query)[1]
        if operation == "UpsertBucket":
            run = self.runs[variables.get("name") or variables["id"]]
            run |= {key: value for key, value in variables.items() if value is not None}
            project = {"id": "p", "name": run["project"], "entity": {"id": "e", "name": "me"}}
            bucket = {"id": run["name"], "name": run["name"], "project": project}
            return {"upsertBucket": {"bucket": bucket, "inserted": True}}
        if operation == "CreateRunFiles":
            files = [{"name": name, "uploadUrl": self.address} for name in variables["files"]]
            return {"createRunFiles": {"runID": "r", "uploadHeaders": [], "files": files}}
        if operation == "RunResumeStatus":
            return {"model": {"bucket": self._resumed(variables["name"])}}
        return {"viewer": {"id": "u", "entity": "me", "username": "me", "flags": "{}"}}

    def file_stream(self, run_id, sent):
        rows = sent.get("files", {}).get("wandb-history.jsonl", {}).get("content", [])
        self.history[run_id] += map(json.loads, rows)
        if sent.get("complete"):
            self.exit_codes[run_id] = sent["exitcode"]

    def _resumed(self, run_id):
        if run_id not in self.runs:
            return None
        rows = self.history[run_id]
        return {
            "id": run_id,
            "name": run_id,
            "historyLineCount": len(rows),
            "historyTail": json.dumps([json.dumps(row) for row in rows[-1:]]),
            "summaryMetrics": json.dumps(rows[-1] if rows else {}),
            "wandbConfig": json.dumps({"t": {}}),
            "config": "{}",
            "eventsLineCount": 0,
            "eventsTail": "[]",
            "logLineCount": 0,
        }


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.requests.append(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if self.headers.get("Content-Encoding") == "gzip":
            body = gzip.decompress(body)
        status, answer = 200, {}
        if self.path == "/graphql":
            sent = json.loads(body)
            variables, refusals = sent.get("variables") or {}, self.server.refusals
            refusal = refusals.get(variables.get("name"), refusals.get("*"))
            if refusal and "UpsertBucket" in sent["query"]:
                status, answer = refusal[0], {"errors": [{"message": refusal[1]}]}
            else:
                answer = {"data": self.server.graphql(sent["query"], variables)}
        elif self.path.endswith("/file_stream"):
            if not self.server.takes_rows:
                return self.send_error(503)
            self.server.file_stream(self.path.split("/")[-2], json.loads(body))
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    do_GET = do_PUT = do_POST

    def log_message(self, *arguments):
        pass
