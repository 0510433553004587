// IC 5: new groups. A contributesTo edge counts a member's posts in a forum.
MATCH (person:Person {id: $personId})-[:knows*1..2]-(otherPerson)
WHERE otherPerson <> person
WITH collect(DISTINCT otherPerson) AS otherPersons
CALL (otherPersons) {
  UNWIND otherPersons AS otherPerson
  MATCH (otherPerson)-[contribution:contributesTo]->(forum:Forum)
  WHERE contribution.joinDate > $minDate
  WITH forum, sum(contribution.postCount) AS postCount
  ORDER BY postCount DESC, forum.id
  LIMIT $limit
  RETURN collect({forum: forum, postCount: postCount}) AS busiest
}
CALL (otherPersons, busiest) {
  UNWIND busiest AS entry
  RETURN entry.forum AS forum, entry.postCount AS postCount
  UNION ALL
  // Forums with no such post matter only if there is room for them.
  UNWIND CASE WHEN size(busiest) < $limit THEN otherPersons END AS otherPerson
  MATCH (otherPerson)<-[membership:hasMember]-(forum:Forum)
  WHERE membership.creationDate > $minDate
  WITH DISTINCT forum
  RETURN forum, 0 AS postCount
  ORDER BY forum.id
  LIMIT $limit
}
WITH forum, max(postCount) AS postCount
RETURN forum.title, postCount
ORDER BY postCount DESC, forum.id
LIMIT $limit
