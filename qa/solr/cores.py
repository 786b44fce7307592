"""Standalone Solr: the cores NAME and NAME_standby, which swap."""

from contextlib import suppress
from secrets import token_hex
from typing import Any

from qa.errors import Area0Error
from qa.language import Text
from qa.solr import configset
from qa.solr.pair import Pair
from qa.solr.server import SolrDown, SolrRefused

_SNAPSHOT = "area0"


class Cores(Pair):
    @property
    def _standby(self) -> str:
        return f"{self.name}_standby"

    def names(self) -> tuple[str | None, str | None]:
        live, standby = self._loaded(self.name), self._loaded(self._standby)
        # A core that cannot load cannot show whose it is, but ours has a standby beside it.
        if not live and not standby and self._broken(self.name) and not self._broken(self._standby):
            raise self._foreign(Text('a core "{name}" that fails to load').format(name=self.name))
        return live, standby

    def renew_standby(self) -> str:
        place = Text("configsets/{configset} in that server's Solr home").format(configset=self.server.configset)
        if self._create_standby(schema=configset.ICU_SCHEMA) and (failure := self._create_standby()):
            if "Could not load configuration" not in str(failure):
                raise failure
            raise Area0Error(
                Text(
                    'Solr at {url} has no configset "{configset}". Copy the folder {folder} to {place}, and run again.'
                ).format(url=self.server.url, configset=self.server.configset, folder=configset.folder(), place=place)
            )
        if configset.loaded(self.server, self._standby).edition != configset.EDITION:
            self._unload(self._standby)
            raise Area0Error(
                Text(
                    'Solr at {url} has the configset "{configset}" of another version of area0. Replace '
                    "{place} with a copy of the folder {folder}, and run again. Solr needs no restart, and "
                    "patrons search the present catalogue meanwhile."
                ).format(url=self.server.url, configset=self.server.configset, place=place, folder=configset.folder())
            )
        return self._standby

    def copy_live(self) -> None:
        location = self._admin("STATUS", core=self.name, indexInfo="false")["status"][self.name]["dataDir"]
        snapshot = {"name": _SNAPSHOT, "location": location}
        self._delete_snapshot()
        try:
            self._admin("BACKUPCORE", core=self.name, incremental="false", **snapshot)
            self._replication(self._standby, "restore", **snapshot)
            self._await(self._restored, Text("copying the index"))
        finally:
            self._delete_snapshot()

    def switch(self) -> None:
        if self._loaded(self.name):
            self._admin("SWAP", core=self.name, other=self._standby)
        else:
            self._unload(self.name)  # one that failed to load still holds the name
            self._admin("RENAME", core=self._standby, other=self.name)

    def drop(self) -> None:
        self._unload(self._standby)
        self._unload(self.name)

    def _admin(self, action: str, **params: Any) -> Any:
        return self.server.ask("admin/cores", action=action, **params)

    def _create_standby(self, **options: str) -> Area0Error | None:
        """Gives the reason if Solr cannot load the core."""
        self._unload(self._standby)
        try:
            # A swap leaves each core in its folder, so a folder cannot be named after a role.
            folder = f"{self.name}-{token_hex(4)}"
            self._admin("CREATE", name=self._standby, instanceDir=folder, configSet=self.server.configset, **options)
        except (SolrRefused, SolrDown) as error:
            if "Unable to create core" not in str(error):
                raise
            self._unload(self._standby)
            return error
        return None

    def _replication(self, core: str, command: str, **params: Any) -> Any:
        return self.server.ask(f"{core}/replication", command=command, **params)

    def _loaded(self, core: str) -> str | None:
        status = self._admin("STATUS", core=core, indexInfo="false")["status"].get(core)
        if not status:
            return None
        if str(status.get("isLoading")).lower() == "true":
            raise SolrDown(
                Text('Solr at {url} is still loading the core "{core}".').format(url=self.server.url, core=core)
            )
        try:
            self.server.ask(f"{core}/marker", rows=0)
        except SolrRefused as error:
            if error.status == 403:  # a handler that is not there is forbidden too, even to one who may search
                self.server.ask(f"{core}/select", rows=0)
            raise (
                self._foreign(Text('a core "{core}"').format(core=core)) if error.status in (403, 404) else error
            ) from None
        return core

    def _broken(self, core: str) -> bool:
        return core in self._admin("STATUS", core=core, indexInfo="false")["initFailures"]

    def _unload(self, core: str) -> None:
        if self._loaded(core) or self._broken(core):
            # Under solr.data.home the index lies outside the core's own folder.
            self._admin("UNLOAD", core=core, deleteDataDir="true", deleteInstanceDir="true")

    def _restored(self) -> bool:
        status = self._replication(self._standby, "restorestatus")["restorestatus"]
        if status["status"] == "failed":
            raise SolrRefused(
                Text("Solr at {url} could not copy the index: {status}.").format(
                    url=self.server.url, status=status.get("exception")
                )
            )
        return bool(status["status"] == "success")

    def _delete_snapshot(self) -> None:
        with suppress(SolrRefused):  # there is none
            self._replication(self.name, "deletebackup", name=_SNAPSHOT)
