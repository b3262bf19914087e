"""Uploading to the airport TST, and looking at what it then holds."""

from keelplan.files.sources import Source
from keelplan.service.airports.network import load_network
from keelplan.service.airports.service import get_airport

ADDRESS = "/api/v1/airports/TST/imports"
FACILITIES = "facility_id,branch,surface,area_m2\na,RW,AC,100\nb,RW,APC,200\n"
INSPECTIONS = "facility_id,date,pci\na,2020-05-01,80\nb,2020-05-01,70\n"
WORK = "facility_id,date,action,cost\nb,2019,apc_patching,500\nb,2019,apc_patching,\n"
STOCK = {"f.csv": FACILITIES, "i.csv": INSPECTIONS, "w.csv": WORK}


def codes(answer):
    return answer.status_code, {error["code"] for error in answer.json()["errors"]}


class Uploads:
    def __init__(self, client, store):
        self.client, self.store = client, store

    def post(self, files, **options):
        return self.client.post(
            ADDRESS, files=[("files", each) for each in files.items()], data=options
        )

    def stock(self, **more):
        answer = self.post(STOCK | more)
        assert answer.status_code == 201, answer.text
        return answer

    def sources(self):
        return [Source(name, text.encode()) for name, text in STOCK.items()]

    def network(self, code="TST"):
        with self.store.session() as session:
            return load_network(session, get_airport(session, code))

    def ratings(self):
        return [(each.facility_id, str(each.date), each.pci) for each in self.network().inspections]

    def state(self):
        return self.network(), self.client.get("/api/v1/airports/TST").json()["revision"]
