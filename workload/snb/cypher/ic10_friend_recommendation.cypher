// IC 10: friend recommendation. The posts of common interest are found from the interests, and each counts twice,
// since all of a person's posts count against them.
MATCH (person:Person {id: $personId})
WHERE 1 <= $month <= 12
WITH person, [(person)-[:knows]-(friend) | friend] AS friends, [(person)-[:hasInterest]->(tag) | tag] AS interests
CALL (person, friends) {
  MATCH (person)-[:knows*1..2]-(foaf)
  WITH DISTINCT foaf
  WITH foaf, foaf.birthday.month AS month
  WHERE (month = $month AND foaf.birthday.day >= 21 OR month = $month % 12 + 1 AND foaf.birthday.day < 22)
    AND foaf <> person AND NOT foaf IN friends
  RETURN collect(foaf) AS candidates
}
CALL (interests, candidates) {
  UNWIND interests AS tag
  MATCH (tag)<-[:hasTag]-(post:Post)-[:hasCreator]->(foaf)
  WHERE foaf IN candidates
  RETURN foaf, 2 * count(DISTINCT post) AS score
  UNION ALL
  UNWIND candidates AS foaf
  RETURN foaf, -COUNT { (foaf)<-[:hasCreator]-(:Post) } AS score
}
WITH foaf, sum(score) AS commonInterestScore
ORDER BY commonInterestScore DESC, foaf.id
LIMIT $limit
MATCH (foaf)-[:isLocatedIn]->(city)
RETURN foaf.id, foaf.firstName, foaf.lastName, commonInterestScore, foaf.gender, city.name
ORDER BY commonInterestScore DESC, foaf.id
