"""A real API server of Kubernetes, without a node."""

import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

from containers import DEPLOY, Case, eventually, run

KUBECONFIG = """
clusters: [{name: test, cluster: {server: "https://127.0.0.1:6443", certificate-authority: apiserver.crt}}]
users: [{name: admin, user: {token: admin}}]
contexts: [{name: test, context: {cluster: test, user: admin, namespace: mombo}}]
current-context: test
"""


class WithApiServer(Case):
    """A test with an API server of its own, and a copy of the manifests to edit."""

    def setUp(self) -> None:
        super().setUp()
        (self.home / "users.csv").write_text("admin,admin,admin,system:masters\n")
        (self.home / "kubeconfig").write_text(KUBECONFIG)
        run("openssl", "genrsa", "-out", "accounts.key", cwd=self.home)
        self.launch("etcd", "--unsafe-no-fsync")
        flags = """--etcd-servers=http://127.0.0.1:2379 --bind-address=127.0.0.1 --advertise-address=127.0.0.1
            --endpoint-reconciler-type=none --cert-dir=. --token-auth-file=users.csv
            --service-cluster-ip-range=192.0.2.0/24 --service-account-issuer=https://localhost
            --service-account-key-file=accounts.key --service-account-signing-key-file=accounts.key"""
        self.launch("kube-apiserver", *flags.split())
        eventually("the API server", self.is_ready)
        self.manifests = Path(shutil.copytree(DEPLOY / "kubernetes", self.home / "manifests"))

    def launch(self, *command: str) -> None:
        self.spawn(*command, cwd=self.home, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def kubectl(self, *arguments: str | Path, **options: Any) -> str:
        flags = ["--kubeconfig=kubeconfig", "--cache-dir=cache", "--warnings-as-errors"]
        return run("kubectl", *flags, *arguments, cwd=self.home, **options)

    def is_ready(self) -> bool:
        try:
            return self.kubectl("get", "--raw=/readyz") == "ok"
        except AssertionError:
            return False

    def get(self, name: str) -> Any:
        return json.loads(self.kubectl("get", name, "--output=json"))

    def edit(self, file: str, old: str, new: str) -> None:
        text = (self.manifests / file).read_text()
        self.assertIn(old, text)
        (self.manifests / file).write_text(text.replace(old, new))

    def apply(self) -> None:
        self.kubectl("apply", "--validate=strict", "--kustomize", self.manifests)
