"""Which pods get a node of two cores, by Kubernetes' own scheduler and controllers. The test plays the kubelet."""

import json
from collections import Counter
from typing import Any

from api_server import WithApiServer
from containers import eventually

CONTROLLERS = "deployment,replicaset,statefulset,job,serviceaccount,persistentvolume-binder"
# What pods may ask for, on a node of 2 cores and 4 GiB. It keeps 100m for itself, and kubeadm's control plane, DNS and
# network take 950m.
LEFT_BY_THE_SYSTEM = {"cpu": "950m", "memory": "2Gi", "pods": "100"}
WHOLE_NODE = {"cpu": "2", "memory": "4Gi", "pods": "100"}


class Scheduling(WithApiServer):
    def setUp(self) -> None:
        super().setUp()
        flags = ["--kubeconfig=kubeconfig", "--secure-port=0", "--leader-elect=false"]
        self.launch("kube-scheduler", *flags)
        self.launch("kube-controller-manager", *flags, f"--controllers={CONTROLLERS}")

    def create(self, kind: str, name: str, **content: Any) -> None:
        manifest = {"apiVersion": "v1", "kind": kind, "metadata": {"name": name}, **content}
        self.kubectl("create", "--filename=-", input=json.dumps(manifest))

    def add_node(self, room: dict[str, str]) -> None:
        self.create("Node", "node", status={"capacity": room, "allocatable": room})
        self.kubectl("taint", "node", "node", "node.kubernetes.io/not-ready-")

    def add_volumes(self) -> None:
        for name in ["one", "other"]:
            volume = {"accessModes": ["ReadWriteOnce"], "capacity": {"storage": "10Gi"}, "hostPath": {"path": "/none"}}
            self.create("PersistentVolume", name, spec=volume)

    def running(self) -> list[Any]:
        """Removes the pods that were told to stop, starts those that have been given the node, and gives the latter."""
        pods = []
        for pod in self.get("pods")["items"]:
            name = pod["metadata"]["name"]
            if "nodeName" not in pod["spec"]:
                continue
            if "deletionTimestamp" in pod["metadata"]:
                now = json.dumps({"gracePeriodSeconds": 0})
                self.kubectl("delete", f"--raw=/api/v1/namespaces/mombo/pods/{name}", "--filename=-", input=now)
                continue
            if pod["status"]["phase"] == "Pending":
                ready = {"status": {"phase": "Running", "conditions": [{"type": "Ready", "status": "True"}]}}
                self.kubectl("patch", "pod", name, "--subresource=status", "--patch", json.dumps(ready))
            pods.append(pod)
        return pods

    def until_running(self, **wanted: int) -> None:
        def counts() -> Counter[str]:
            return Counter(pod["spec"]["containers"][0]["name"] for pod in self.running())

        eventually(f"these pods to run: {wanted}", lambda: counts() == Counter(wanted))

    def assert_a_new_revision_replaces(self, workers: int) -> None:
        def are_new() -> list[bool]:
            containers = [pod["spec"]["containers"][0] for pod in self.running()]
            return ["--log=text" in container["args"] for container in containers if container["name"] == "worker"]

        self.edit("base/worker.yaml", "--log=json", "--log=text")
        self.apply()
        eventually("the new revision", lambda: are_new() == [True] * workers)

    def test_every_pod_fits_beside_the_system_and_so_does_a_new_revision(self) -> None:
        self.add_node(LEFT_BY_THE_SYSTEM)
        self.add_volumes()
        self.apply()
        self.until_running(coordinator=1, study=1, worker=1)
        self.kubectl("apply", "--filename", self.manifests / "results.yaml")
        self.until_running(coordinator=1, study=1, worker=1, results=1)
        self.assert_a_new_revision_replaces(workers=1)

    def test_workers_that_fill_the_node_give_way_to_the_others_and_to_their_next_revision(self) -> None:
        self.add_node(WHOLE_NODE)
        self.apply()
        self.kubectl("scale", "deployment/worker", "--replicas=12")
        # The others wait for their volumes, as they do on a real cluster.
        self.until_running(worker=4)
        self.add_volumes()
        self.until_running(coordinator=1, study=1, worker=3)
        self.assert_a_new_revision_replaces(workers=3)
