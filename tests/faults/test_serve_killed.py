"""The whole of `keelplan serve` is killed, and started again."""

from tests.processes import result_of, wait_for


def test_every_accepted_job_ends_with_the_result_that_it_would_have_had(
    plannable, scripted, make_plan, editor, deployment, token
):
    request = {"runs": 30, "seed": 5}
    undisturbed = editor.get(f"{plannable}/plans/{make_plan(**request)['id']}/result").json()
    deployment.set(lost_after_seconds=2)
    site = deployment.serve()
    client = deployment.client(site.url, token)
    half_done = scripted(hold=True, chunks=3, at="chunk 1")
    half_done.wait_for_visit()
    accepted = client.post(f"{plannable}/plans", json=request)
    client.patch(plannable, json={"name": "Acknowledged"}).raise_for_status()

    site.kill()
    half_done.let_go()
    client = deployment.client(deployment.serve().url, token)

    assert result_of(client, accepted) == undisturbed
    assert (half_done.wait(), half_done.result) == ("succeeded", {"outputs": [100, 101, 102]})
    assert client.get(plannable).json()["name"] == "Acknowledged"


def test_with_every_worker_gone_the_site_says_that_the_job_waits(scripted, deployment, on_redis):
    deployment.set(lost_after_seconds=1)
    deployment.start("serve", "--port", 0)
    worker, job = deployment.worker(), scripted(hold=True)
    job.wait_for_visit()
    worker.kill()
    wait_for(lambda: job.row.status == "queued", "the sweep")
    assert "waiting for a worker" in job.row.message
