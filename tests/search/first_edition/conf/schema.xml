<?xml version="1.0" encoding="UTF-8"?>
<!-- The documents are built in qa/solr/documents.py. Everything here is in Solr 9's core: no module is needed. -->
<schema name="area0" version="1.6">
  <uniqueKey>id</uniqueKey>

  <field name="id" type="code" stored="true" required="true"/>
  <field name="_version_" type="long" indexed="false" useDocValuesAsStored="false"/>
  <!-- Only in the marker document that says which run an index holds. -->
  <field name="index_state" type="shown"/>

  <!-- Shown. The description is made from `marc` when a page asks for it. -->
  <field name="title" type="words" stored="true"/>
  <field name="author" type="names" stored="true"/>
  <field name="area0_en" type="shown"/>
  <field name="area0_es" type="shown"/>
  <field name="marc" type="bytes"/>

  <!-- Searched -->
  <field name="text" type="words" multiValued="true"/>
  <field name="titles" type="words" multiValued="true"/>
  <field name="names" type="names" multiValued="true"/>
  <field name="subjects" type="words" multiValued="true"/>
  <field name="title_exact" type="code" multiValued="true" docValues="false"/>
  <field name="number" type="code" multiValued="true" docValues="false"/>
  <copyField source="title" dest="titles"/>
  <copyField source="title" dest="text"/>
  <copyField source="titles" dest="text"/>
  <copyField source="names" dest="text"/>
  <copyField source="subjects" dest="text"/>

  <!-- Sorted -->
  <field name="title_sort" type="code" indexed="false" useDocValuesAsStored="false"/>
  <field name="author_sort" type="code" indexed="false" useDocValuesAsStored="false"/>

  <!-- Facets -->
  <field name="format" type="code" multiValued="true" stored="true"/>
  <field name="content_form" type="code" multiValued="true" stored="true"/>
  <field name="qualification" type="code" multiValued="true" stored="true"/>
  <field name="media_type" type="code" multiValued="true" stored="true"/>
  <field name="content" type="code" multiValued="true" stored="true"/>
  <field name="media" type="code" multiValued="true" stored="true"/>
  <field name="carrier" type="code" multiValued="true" stored="true"/>
  <field name="language" type="code" multiValued="true" stored="true"/>
  <field name="year" type="int" stored="true"/>
  <field name="period" type="code" useDocValuesAsStored="false"/>
  <field name="status" type="code" stored="true"/>

  <!-- What belongs together: content_form|qualification|media_type|content|media|carrier -->
  <field name="part" type="code" multiValued="true"/>
  <!-- The first seven facets and the parts as one value, so that one Solr facet counts them all. -->
  <field name="combination" type="code" useDocValuesAsStored="false"/>

  <fieldType name="code" class="solr.StrField" indexed="true" stored="false" docValues="true" sortMissingLast="true"/>
  <fieldType name="shown" class="solr.StrField" indexed="false" stored="true" docValues="false"/>
  <fieldType name="bytes" class="solr.BinaryField" indexed="false" stored="true"/>
  <fieldType name="int" class="solr.IntPointField" indexed="true" stored="false" docValues="true" sortMissingLast="true"/>
  <fieldType name="long" class="solr.LongPointField" stored="false" docValues="true"/>

  <!-- No stop words: "The Who" and "Ser o no ser" must be found. -->
  <fieldType name="words" class="solr.TextField" indexed="true" stored="false" positionIncrementGap="100">
    <analyzer>
      <!-- Diacritics that have no precomposed letter, and the soft signs and ayns of romanisation, are dropped.
           The same pass doubles each point and colon, or the tokenizer would keep "J.R.R." as one word. -->
      <charFilter class="solr.PatternReplaceCharFilterFactory" pattern="([.:])|[\u02B9-\u02BF\u0300-\u036F\uFE20-\uFE2F]" replacement="$1$1"/>
      <tokenizer class="solr.StandardTokenizerFactory"/>
      <!-- Lower-cases every script, and takes the accents off Greek. -->
      <filter class="solr.GreekLowerCaseFilterFactory"/>
      <filter class="solr.ASCIIFoldingFilterFactory"/>
      <filter class="solr.ElisionFilterFactory"/>
      <filter class="solr.EnglishPossessiveFilterFactory"/>
      <!-- A catalogue mixes languages within a record, so one chain serves both. KStem takes off English endings
           and the Spanish -s; the pattern then takes the e left over from -es (canciones, mujeres, leyes). -->
      <filter class="solr.KStemFilterFactory"/>
      <filter class="solr.PatternReplaceFilterFactory" pattern="^(.{3,}[aeiou][dlnr]|[lr]ey|flor|tren)e$" replacement="$1" replace="first"/>
    </analyzer>
  </fieldType>

  <!-- As `words`, unstemmed: Williams is not William. -->
  <fieldType name="names" class="solr.TextField" indexed="true" stored="false" positionIncrementGap="100">
    <analyzer>
      <charFilter class="solr.PatternReplaceCharFilterFactory" pattern="([.:])|[\u02B9-\u02BF\u0300-\u036F\uFE20-\uFE2F]" replacement="$1$1"/>
      <tokenizer class="solr.StandardTokenizerFactory"/>
      <filter class="solr.GreekLowerCaseFilterFactory"/>
      <filter class="solr.ASCIIFoldingFilterFactory"/>
      <filter class="solr.ElisionFilterFactory"/>
    </analyzer>
  </fieldType>
</schema>
