"""SolrCloud: the collections NAME_a and NAME_b, and the alias NAME that points at one of them."""

from typing import Any

from qa.language import Text, text_of
from qa.solr import configset
from qa.solr.pair import Pair
from qa.solr.server import SolrDown, SolrRefused

Replicas = dict[str, dict[str, Any]]


class Collections(Pair):
    def names(self) -> tuple[str | None, str | None]:
        live, standby = self._roles()
        return live, standby if standby in self._collections() else None

    def renew_standby(self) -> str:
        standby = self._roles()[1]
        try:
            self._create(standby, icu=True)
        except SolrRefused as error:
            if "Underlying core creation failed" not in error.reason:
                raise
            self._create(standby, icu=False)
        return standby

    def copy_live(self) -> None:
        live, standby = self._roles()
        sources, targets = self._shards(live or ""), self._shards(standby)
        if sources.keys() != targets.keys():
            raise SolrRefused(Text("The live collection is divided into other shards than the standby."))
        if self.server.has_login:
            # A node fetches files only if it is given the password as a parameter, which it would log.
            self._merge(sources, standby)
            return
        for shard, replicas in targets.items():
            source = next(iter(sources[shard].values()))
            fetch = {"command": "fetchindex", "leaderUrl": f"{source['base_url']}/{source['core']}", "wait": "true"}
            for replica in replicas.values():
                answer = self._at_node(replica, f"{replica['core']}/replication", **fetch)
                if answer.get("status") != "OK":
                    raise SolrRefused(
                        Text("{core} could not fetch the index: {answer}.").format(
                            core=replica["core"], answer=answer.get("message")
                        )
                    )

    def switch(self) -> None:
        standby = self._roles()[1]
        self._admin("CREATEALIAS", name=self.name, collections=standby)
        self._await(lambda: self._roles()[0] == standby, Text("moving the alias"))

    def drop(self) -> None:
        if self._roles()[0]:
            self._admin("DELETEALIAS", name=self.name)
        for name in self._collections().keys() & set(self._both):
            self._admin("DELETE", name=name)

    @property
    def _both(self) -> tuple[str, str]:
        return f"{self.name}_a", f"{self.name}_b"

    def _admin(self, action: str, **params: Any) -> Any:
        return self.server.ask("admin/collections", action=action, **params)

    def _create(self, collection: str, *, icu: bool) -> None:
        if collection in self._collections():
            self._admin("DELETE", name=collection)
        name = configset.versioned_name() + ("-icu" if icu else "")
        if name not in self.server.ask("admin/configs", action="LIST")["configSets"]:
            self.server.ask("admin/configs", action="UPLOAD", name=name, body=configset.zipped(icu=icu))
        self._admin(
            "CREATE",
            name=collection,
            numShards=self.settings.shards,
            replicationFactor=self.settings.replicas,
            waitForFinalState="true",
            **{"collection.configName": name},
        )

    def _at_node(self, replica: dict[str, Any], path: str, **params: Any) -> Any:
        try:
            return self.server.node(replica["base_url"]).ask(path, **params)
        except SolrDown as error:
            # Behind a load balancer the nodes may be out of reach. That is no outage: the standby is built instead.
            raise SolrRefused(text_of(error)) from None

    def _collections(self) -> dict[str, Any]:
        collections: dict[str, Any] = self._admin("CLUSTERSTATUS")["cluster"]["collections"]
        for name, collection in collections.items():
            if name == self.name or (name in self._both and not collection["configName"].startswith("area0")):
                raise self._foreign(f'a collection "{name}"')
        return collections

    def _shards(self, collection: str) -> dict[str, Replicas]:
        """The active replicas of each range of ids."""
        shards = {
            shard["range"]: {name: each for name, each in shard["replicas"].items() if each["state"] == "active"}
            for shard in self._collections()[collection]["shards"].values()
        }
        if not all(shards.values()):
            raise SolrDown(
                Text("A shard of {collection} at {url} has no active replica.").format(
                    collection=collection, url=self.server.url
                )
            )
        return shards

    def _merge(self, sources: dict[str, Replicas], standby: str) -> None:
        """Fill each replica from a live one on its own node, moving it there first if need be."""
        for shard, replicas in self._shards(standby).items():
            nodes = {each["node_name"] for each in sources[shard].values()}
            unused = nodes - {each["node_name"] for each in replicas.values()}
            for name, replica in replicas.items():
                if replica["node_name"] not in nodes:
                    node = unused.pop() if unused else min(nodes)
                    move = {"collection": standby, "replica": name, "targetNode": node}
                    self._admin("MOVEREPLICA", waitForFinalState="true", **move)
        for shard, replicas in self._shards(standby).items():
            cores = {each["node_name"]: each["core"] for each in sources[shard].values()}
            for replica in replicas.values():
                merge = {"core": replica["core"], "srcCore": cores[replica["node_name"]]}
                self._at_node(replica, "admin/cores", action="MERGEINDEXES", **merge)
        self.server.ask(f"{standby}/update", commit="true")

    def _roles(self) -> tuple[str | None, str]:
        live = self._admin("LISTALIASES")["aliases"].get(self.name)
        if live and live not in self._both:
            raise self._foreign(Text('an alias "{name}"').format(name=self.name))
        first, second = self._both
        return live, second if live == first else first
