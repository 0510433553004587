// IC 11: job referral.
MATCH (person:Person {id: $personId})-[:knows*1..2]-(otherPerson)
WHERE otherPerson <> person
WITH collect(DISTINCT otherPerson) AS otherPersons
MATCH (:Place {name: $countryName})<-[:isLocatedIn]-(company:Organisation)<-[workAt:workAt]-(otherPerson:Person)
WHERE workAt.workFrom < $workFromYear AND otherPerson IN otherPersons
RETURN otherPerson.id, otherPerson.firstName, otherPerson.lastName, company.name, workAt.workFrom
ORDER BY workAt.workFrom, otherPerson.id, company.name DESC
LIMIT $limit
