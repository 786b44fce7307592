{# The patterns that some record still has. #}
SELECT DISTINCT pattern FROM findings WHERE pattern IN (SELECT pattern FROM decided)
