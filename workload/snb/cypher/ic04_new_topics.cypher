// IC 4: new topics. Only the few tags that were used within the period are looked for in the earlier posts.
MATCH (person:Person {id: $personId})-[:knows]-()<-[:hasCreator]-(post:Post)
WHERE $startDate <= post.creationDate < $startDate + duration({days: $durationDays})
MATCH (post)-[:hasTag]->(tag)
WITH tag, count(*) AS postCount
WITH collect(tag) AS tags, collect(postCount) AS postCounts
WITH tags, postCounts, COLLECT {
  MATCH (:Person {id: $personId})-[:knows]-()<-[:hasCreator]-(post:Post)
  WHERE post.creationDate < $startDate
  MATCH (post)-[:hasTag]->(tag)
  WHERE tag IN tags
  RETURN DISTINCT tag
} AS oldTags
UNWIND range(0, size(tags) - 1) AS i
WITH tags[i] AS tag, postCounts[i] AS postCount
WHERE NOT tag IN oldTags
RETURN tag.name, postCount
ORDER BY postCount DESC, tag.name
LIMIT $limit
