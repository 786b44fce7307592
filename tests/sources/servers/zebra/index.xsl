<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:marc="http://www.loc.gov/MARC21/slim" xmlns:z="http://indexdata.com/zebra-2.0">
  <xsl:template match="/marc:record">
    <z:record z:id="{marc:controlfield[@tag='001']}">
      <z:index name="title:w"><xsl:value-of select="marc:datafield[@tag='245']"/></z:index>
    </z:record>
  </xsl:template>
</xsl:stylesheet>
