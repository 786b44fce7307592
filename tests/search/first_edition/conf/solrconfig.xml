<?xml version="1.0" encoding="UTF-8"?>
<!-- Any Solr 9 loads this with no extra module. -->
<config>
  <luceneMatchVersion>9.0</luceneMatchVersion>
  <schemaFactory class="ClassicIndexSchemaFactory"/>
  <directoryFactory name="DirectoryFactory" class="solr.NRTCachingDirectoryFactory"/>
  <codecFactory class="solr.SchemaCodecFactory"/>

  <updateHandler class="solr.DirectUpdateHandler2">
    <updateLog/>
    <!-- Keeps the transaction log short. Only the standby is ever written, so no search sees these commits. -->
    <autoCommit>
      <maxTime>60000</maxTime>
      <openSearcher>false</openSearcher>
    </autoCommit>
  </updateHandler>

  <query>
    <filterCache size="1024" autowarmCount="0"/>
    <queryResultCache size="512" autowarmCount="0"/>
    <documentCache size="1024"/>
    <queryResultWindowSize>40</queryResultWindowSize>
    <listener event="firstSearcher" class="solr.QuerySenderListener">
      <arr name="queries"><lst><str name="qt">/warm</str></lst></arr>
    </listener>
    <useColdSearcher>false</useColdSearcher>
  </query>

  <requestDispatcher>
    <httpCaching never304="true"/>
  </requestDispatcher>

  <!-- One document, the marker, says which run the index holds. Searches never see it. -->
  <requestHandler name="/select" class="solr.SearchHandler">
    <lst name="defaults">
      <str name="df">text</str>
      <str name="echoParams">none</str>
    </lst>
    <lst name="appends">
      <str name="fq">-id:"area0:marker"</str>
    </lst>
  </requestHandler>

  <requestHandler name="/marker" class="solr.SearchHandler">
    <lst name="defaults">
      <str name="q">id:"area0:marker"</str>
      <str name="fl">index_state</str>
    </lst>
  </requestHandler>

  <!-- Called at start-up and just before a switch, so that the first patron does not wait for sorts and facets. -->
  <requestHandler name="/warm" class="solr.SearchHandler">
    <lst name="defaults">
      <str name="q">*:*</str>
      <str name="fq">-id:"area0:marker"</str>
      <str name="rows">1</str>
      <str name="fl">id</str>
      <str name="sort">title_sort asc,author_sort asc,year desc</str>
      <str name="json.facet">{
        combination: {type: terms, field: combination, method: enum, cacheDf: 500, sort: index, limit: -1},
        language: {type: terms, field: language, method: enum, cacheDf: 500, sort: index, limit: -1},
        period: {type: terms, field: period, method: enum, cacheDf: 500, sort: index, limit: -1}
      }</str>
    </lst>
  </requestHandler>
</config>
