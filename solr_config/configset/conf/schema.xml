<?xml version="1.0" encoding="UTF-8"?>
<!-- For a Solr without ICU. All of it is in Solr 9's core: no module is needed. -->
<!DOCTYPE schema [
  <!ENTITY folding '
    <filter name="greekLowercase"/>
    <filter name="decimalDigit"/>
    <filter name="patternReplace" pattern="ё" replacement="е"/>'>
  <!ENTITY fields SYSTEM "fields.xml">
  <!ENTITY % analysis SYSTEM "analysis.dtd">
  %analysis;
]>
<schema name="area0" version="1.6">&fields;</schema>
