"""The manifests, as a real API server admits and completes them."""

import base64
import re
import subprocess
from typing import Any

import grpc
from api_server import WithApiServer
from containers import (
    DEPLOY,
    PATIENCE,
    TOKEN,
    Container,
    client,
    eventually,
    image_name,
    next_line,
    overview,
    threads_of,
)

# grpc.health.v1.HealthCheckResponse with the status SERVING.
SERVING = b"\x08\x01"
FIRST_TRY = 'sizes = ["30x5"]\ninstances = 1\n'


def is_serving(probe: Any) -> bool:
    with grpc.insecure_channel(f"127.0.0.1:{probe['grpc']['port']}", [("grpc.enable_http_proxy", 0)]) as channel:
        try:
            return channel.unary_unary("/grpc.health.v1.Health/Check")(b"", timeout=PATIENCE) == SERVING
        except grpc.RpcError:
            return False


class Kubernetes(WithApiServer):
    def start(self, name: str, **streams: Any) -> tuple[Container, subprocess.Popen[bytes]]:
        """Does a kubelet's part for one pod of a workload."""
        workload = self.get(name)["spec"]
        pod, sandbox = workload["template"]["spec"], Container(self)
        (container,) = pod["containers"]
        self.assertEqual(container["image"], "registry.example.com/" + image_name())
        sandbox.user = pod["securityContext"]["runAsUser"]
        volumes = {volume["name"]: volume for volume in pod["volumes"]}
        for mount in container["volumeMounts"]:
            if mount.get("readOnly"):
                for file, text in self.files(volumes[mount["name"]]).items():
                    sandbox.put(f"{mount['mountPath']}/{file}", text)
            else:
                sandbox.group_volume(mount["mountPath"], pod["securityContext"]["fsGroup"])
        arguments = container["args"]
        for variable in container.get("env", []):
            kind, resource = variable["valueFrom"]["resourceFieldRef"]["resource"].split(".")
            value = container["resources"][kind][resource]
            arguments = [argument.replace(f"$({variable['name']})", value) for argument in arguments]
        return sandbox, sandbox.enter(arguments, {}, **streams)

    def files(self, volume: Any) -> dict[str, str]:
        if "configMap" in volume:
            return self.get(f"configmap/{volume['configMap']['name']}")["data"]
        secret = self.get(f"secret/{volume['secret']['secretName']}")["data"]
        return {file: base64.b64decode(text).decode() for file, text in secret.items()}

    def test_every_manifest_is_admitted_and_a_misspelt_or_privileged_one_is_not(self) -> None:
        self.edit("kustomization.yaml", "# - autoscale", "- autoscale")
        self.apply()
        # No controller runs here to make it.
        self.kubectl("create", "serviceaccount", "default")
        self.kubectl("apply", "--validate=strict", "--filename", self.manifests / "results.yaml")

        scaler = self.get("horizontalpodautoscaler/worker")["spec"]
        scaled = "{kind}/{name}".format(**scaler["scaleTargetRef"])
        self.kubectl("scale", scaled, "--replicas=40")
        self.apply()
        workers = self.get(scaled)["spec"]
        self.assertEqual(workers["replicas"], 40)
        cpus = workers["template"]["spec"]["containers"][0]["resources"]["limits"]["cpu"]
        self.assertEqual({metric["external"]["target"]["averageValue"] for metric in scaler["metrics"]}, {cpus})

        self.edit("base/worker.yaml", "runAsUser: 65532", "runAsUser: 0")
        self.assertRaisesRegex(AssertionError, "PodSecurity", self.apply)
        self.edit("base/worker.yaml", "runAsUser: 0", "runAsUsr: 65532")
        self.assertRaisesRegex(AssertionError, "unknown field", self.apply)

    def deploy(self) -> None:
        self.apply()
        tokens = [f"--from-literal=token={TOKEN}", "--from-literal=read-token=reads"]
        self.kubectl("create", "secret", "generic", "tokens", *tokens)

    def cpu_hours(self) -> float:
        forecast = client("study", self.manifests / "study/study.toml", "--dry-run")
        return float(re.findall(r"([\d.]+) CPU-hours", forecast)[0])

    def test_the_study_takes_minutes_and_says_what_the_whole_would_take(self) -> None:
        minutes = self.cpu_hours() * 60
        self.assertLess(minutes, 5)
        self.edit("study/study.toml", FIRST_TRY, "")
        whole = f"{self.cpu_hours():.0f} CPU-hours"
        self.assertIn(whole, (self.manifests / "study/study.toml").read_text())
        self.assertIn(whole, (DEPLOY.parent / "docs/deploy.md").read_text())

    def test_deleting_the_job_frees_the_workers(self) -> None:
        self.deploy()
        self.start("statefulset/coordinator")
        _, study = self.start("job/study", stderr=subprocess.PIPE)
        eventually("the submission", lambda: next_line(study.stderr).startswith("Submission 1 "))
        study.terminate()
        study.wait(PATIENCE)
        self.assertEqual([submission["state"] for submission in overview()["submissions"]], ["cancelled"])

    def test_the_pods_commands_run_the_study_though_it_starts_first(self) -> None:
        self.edit("study/study.toml", "alpha = 30", "alpha = 0.1")
        self.edit("base/worker.yaml", "limits: {cpu: 1,", "limits: {cpu: 3,")
        self.deploy()
        sandbox, study = self.start("job/study", stderr=subprocess.PIPE)
        eventually("the study to wait", lambda: next_line(study.stderr).startswith("Waiting"))

        pod = self.get("statefulset/coordinator")["spec"]["template"]
        service, container = self.get("service/coordinator")["spec"], pod["spec"]["containers"][0]
        self.assertEqual(service["selector"], pod["metadata"]["labels"])
        ports = {port["name"]: port["containerPort"] for port in container["ports"]}
        self.assertEqual({port["targetPort"]: port["port"] for port in service["ports"]}, ports)

        self.assertFalse(is_serving(container["startupProbe"]))
        _, coordinator = self.start("statefulset/coordinator")
        eventually("the coordinator", lambda: is_serving(container["startupProbe"]))
        self.assertTrue(is_serving(container["readinessProbe"]) and is_serving(container["livenessProbe"]))
        workers = [self.start("deployment/worker")[1] for _ in range(2)]
        self.assertEqual(threads_of(2), [3, 3])

        self.assertEqual(study.wait(PATIENCE), 0)
        (submission,) = overview("reads")["submissions"]
        self.assertEqual(submission["batch"], {"runs": 35, "done": 35, "failed": 0})
        self.assertEqual(sandbox.path("/results/study/runs.csv").read_text().count(",done,"), 35)
        for process in [*workers, coordinator]:
            self.assert_stops_cleanly(process)
