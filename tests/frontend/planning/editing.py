"""A scenario's editor, driven as a browser with no JavaScript would."""

from tests.frontend.planning.markup import fields_of


class Editor:
    """One stored scenario, edited through its page and read back through the API."""

    def __init__(self, client, api, document):
        made = client.post(f"{api}/scenarios", json=document)
        assert made.status_code == 201, made.text
        self.client, self.api = client, made.headers["Location"]
        self.address = f"/airports/TST/scenarios/{made.json()['id']}"
        self.fields = fields_of(client.get(self.address))

    def send(self, changes=None, **more):
        answer = self.client.post(self.address, data=self.fields | (changes or {}) | more)
        self.fields = fields_of(answer)
        return answer

    @property
    def stored(self):
        return self.client.get(self.api).json()
