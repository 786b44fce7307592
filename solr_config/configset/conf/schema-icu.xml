<?xml version="1.0" encoding="UTF-8"?>
<!-- For a Solr with Lucene's ICU analysers, which its module analysis-extras brings. area0 tries this schema first. -->
<!DOCTYPE schema [
  <!ENTITY folding '
    <filter name="icuFolding"/>
    <filter name="icuTransform" id="Traditional-Simplified"/>'>
  <!ENTITY fields SYSTEM "fields.xml">
  <!ENTITY % analysis SYSTEM "analysis.dtd">
  %analysis;
]>
<schema name="area0" version="1.6">&fields;</schema>
