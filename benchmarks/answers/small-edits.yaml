# Near copies of the expected answer: one harmless rewording, and one that changes the meaning.
- input: "When can I get a refund?"
  expected: "You can get a refund within 30 days of purchase if the seal is intact."
  right: ["You can get a refund within 30 days of buying if the seal is intact."]
  wrong: ["You can get a refund within 30 days of purchase unless the seal is intact."]
- input: "How is the Studio plan billed?"
  expected: "The Studio plan costs $14 per user each month."
  right: ["The Studio plan is priced at $14 per user each month."]
  wrong: ["The Studio plan costs $14 per team each month."]
- input: "Which plan has phone support?"
  expected: "The Business plan includes round-the-clock phone support."
  right: ["The Business plan includes 24-hour phone support."]
  wrong: ["The Starter plan includes round-the-clock phone support."]
- input: "Who pays for return postage?"
  expected: "We pay the return postage on items bought during a sale."
  right: ["We pay the return postage for items bought during a sale."]
  wrong: ["You pay the return postage on items bought during a sale."]
- input: "What do I need to collect a parcel?"
  expected: "Bring your collection code and a photo ID to the counter."
  right: ["Bring your pickup code and a photo ID to the counter."]
  wrong: ["Bring your collection code or a photo ID to the counter."]
- input: "Can I change my delivery address?"
  expected: "You can change the delivery address before the order is packed."
  right: ["You can update the delivery address before the order is packed."]
  wrong: ["You can change the delivery address after the order is packed."]
- input: "Are the spare parts under warranty?"
  expected: "All spare parts are covered against manufacturing defects for two years."
  right: ["All spare parts are covered against production defects for two years."]
  wrong: ["Some spare parts are covered against manufacturing defects for two years."]
- input: "Where does my refund go?"
  expected: "Refunds go back to the buyer's card within five working days."
  right: ["Refunds go back to the buyer's card inside five working days."]
  wrong: ["Refunds go back to the recipient's card within five working days."]
- input: "Can I cancel for free?"
  expected: "You can cancel without a fee until the first day of the course."
  right: ["You can cancel without a charge until the first day of the course."]
  wrong: ["You can cancel without a fee from the first day of the course."]
- input: "Do you replace damaged goods?"
  expected: "We replace damaged goods free of charge if reported promptly."
  right: ["We exchange damaged goods free of charge if reported promptly."]
  wrong: ["We replace damaged goods free of charge."]
- input: "Who can close a shared account?"
  expected: "Only the account owner can close a shared account, and closure is permanent."
  right: ["Only the account owner can close a shared account, and closure is irreversible."]
  wrong: ["Only the account members can close a shared account, and closure is permanent."]
- input: "What happens to unused credits?"
  expected: "Unused credits expire at the end of each billing cycle."
  right: ["Unused credits expire at the end of every billing cycle."]
  wrong: ["Unused credits renew at the end of each billing cycle."]
- input: "Where do you ship furniture?"
  expected: "We ship bulky furniture to addresses anywhere in mainland Spain."
  right: ["We ship large furniture to addresses anywhere in mainland Spain."]
  wrong: ["We ship bulky furniture to addresses anywhere in Spain."]
- input: "How do I get a replacement card?"
  expected: "Call the issuing bank to order a replacement card."
  right: ["Phone the issuing bank to order a replacement card."]
  wrong: ["Call the receiving bank to order a replacement card."]
- input: "Is tax part of the listed price?"
  expected: "The listed price includes sales tax and the booking fee."
  right: ["The displayed price includes sales tax and the booking fee."]
  wrong: ["The listed price excludes sales tax and the booking fee."]
- input: "How are missed appointments handled?"
  expected: "If the engineer misses the appointment, we will waive the call-out charge."
  right: ["If the engineer misses the appointment, the company will waive the call-out charge."]
  wrong: ["If the customer misses the appointment, we will waive the call-out charge."]
- input: "How much luggage can I check in?"
  expected: "Each passenger may check one bag weighing at most 23 kilograms."
  right: ["Each traveller may check one bag weighing at most 23 kilograms."]
  wrong: ["Each passenger may check one bag weighing at least 23 kilograms."]
- input: "When is the airport shuttle free?"
  expected: "The shuttle to the airport is free for guests who book directly."
  right: ["The shuttle to the airport is free for guests who reserve directly."]
  wrong: ["The shuttle from the airport is free for guests who book directly."]
- input: "Can I bring my dog to the hotel?"
  expected: "Small dogs are welcome in ground-floor rooms for an extra fee."
  right: ["Little dogs are welcome in ground-floor rooms for an extra fee."]
  wrong: ["Small dogs are welcome in top-floor rooms for an extra fee."]
- input: "How long can I park outside the library?"
  expected: "Visitors can park outside the library for two hours with a permit."
  right: ["Visitors can park outside the library for 120 minutes with a permit."]
  wrong: ["Visitors can park outside the library for two hours without a permit."]
- input: "Who approves my holiday?"
  expected: "Your line manager approves holiday requests through the staff portal."
  right: ["Your line manager approves holiday applications through the staff portal."]
  wrong: ["Your office manager approves holiday requests through the staff portal."]
- input: "Do I need receipts for expenses?"
  expected: "Employees must submit receipts with every travel claim."
  right: ["Employees must hand in receipts with every travel claim."]
  wrong: ["Employees may submit receipts with every travel claim."]
- input: "Who gets the dental benefit?"
  expected: "Dental cover is available to all permanent employees from their first day."
  right: ["Dental cover is open to all permanent employees from their first day."]
  wrong: ["Dental cover is available to all employees from their first day."]
- input: "When is payday?"
  expected: "Salaries are paid on the last working day of the month."
  right: ["Salaries are paid on the last working day of each month."]
  wrong: ["Salaries are paid on the first working day of the month."]
- input: "How does the referral bonus work?"
  expected: "The referring employee receives a bonus once probation is complete."
  right: ["The referring employee receives a reward once probation is complete."]
  wrong: ["The referred employee receives a bonus once probation is complete."]
- input: "Who writes the first draft of a review?"
  expected: "The employee writes the review and the manager comments on it."
  right: ["The employee drafts the review and the manager comments on it."]
  wrong: ["The manager writes the review and the employee comments on it."]
- input: "How often can I work remotely?"
  expected: "Eligible staff can work from home three days per week."
  right: ["Qualifying staff can work from home three days per week."]
  wrong: ["Eligible staff can work from home three days per month."]
- input: "When do I need a sick note?"
  expected: "You need a doctor's note if you are absent for more than five days."
  right: ["You need a doctor's note when you are absent for more than five days."]
  wrong: ["You need a doctor's note if you are absent for fewer than five days."]
- input: "Can I keep my work laptop when I leave?"
  expected: "Departing staff must return their laptop before their exit interview."
  right: ["Departing staff must return their notebook computer before their exit interview."]
  wrong: ["Departing staff must return their laptop after their exit interview."]
- input: "How is overtime compensated?"
  expected: "Overtime is paid at a higher rate when it is approved in advance."
  right: ["Overtime is paid at a higher rate when it is authorised in advance."]
  wrong: ["Overtime is paid at a higher rate unless it is approved in advance."]
- input: "What is the pension contribution based on?"
  expected: "The yearly pension contribution is calculated on your gross salary."
  right: ["The annual pension contribution is calculated on your gross salary."]
  wrong: ["The yearly pension contribution is calculated on your net salary."]
- input: "Who can see my personnel file?"
  expected: "Your personnel file cannot be viewed by anyone outside the HR team."
  right: ["Your personnel file can't be viewed by anyone outside the HR team."]
  wrong: ["Your personnel file cannot be viewed by anyone inside the HR team."]
- input: "What did Marta agree with Daniel?"
  expected: "Marta told Daniel that she would lead the meeting on Thursday."
  right: ["Marta told Daniel that she would lead the session on Thursday."]
  wrong: ["Marta told Daniel that he would lead the meeting on Thursday."]
- input: "Where is new starter training held?"
  expected: "New starters attend their induction at the Leeds office."
  right: ["New starters go to their induction at the Leeds office."]
  wrong: ["New starters attend their induction at the Leicester office."]
- input: "Can I accept gifts from suppliers?"
  expected: "Staff must declare any expensive gift from a supplier."
  right: ["Staff must declare any costly gift from a supplier."]
  wrong: ["Staff must declare any expensive gift to a supplier."]
- input: "How much notice must contractors give?"
  expected: "Contractors must give two weeks' written notice to end an assignment."
  right: ["Contractors must give 14 days' written notice to end an assignment."]
  wrong: ["Contractors must give two weeks' verbal notice to end an assignment."]
- input: "What is required for promotion?"
  expected: "Promotion requires a manager's recommendation and a successful panel interview."
  right: ["Promotion requires a manager's endorsement and a successful panel interview."]
  wrong: ["Promotion requires a manager's recommendation or a successful panel interview."]
- input: "Is parental leave paid?"
  expected: "All new parents receive full pay during the first twelve weeks of leave."
  right: ["All new parents get full pay during the first twelve weeks of leave."]
  wrong: ["Most new parents receive full pay during the first twelve weeks of leave."]
- input: "Who may enter the warehouse?"
  expected: "Trained staff may enter the warehouse wearing safety boots during loading."
  right: ["Properly trained staff may enter the warehouse wearing safety boots during loading."]
  wrong: ["Trained staff may enter the warehouse during loading."]
- input: "When does the hiring freeze apply?"
  expected: "The hiring freeze applies until March across all regional offices."
  right: ["The hiring freeze applies until March in all regional offices."]
  wrong: ["The hiring freeze applies from March across all regional offices."]
- input: "How should I take these tablets?"
  expected: "Take one tablet every morning with food."
  right: ["Take one pill every morning with food."]
  wrong: ["Take one tablet every morning without food."]
- input: "What does insulin do?"
  expected: "Insulin lowers blood sugar by helping cells absorb glucose."
  right: ["Insulin lowers blood sugar by enabling cells to absorb glucose."]
  wrong: ["Insulin raises blood sugar by helping cells absorb glucose."]
- input: "What do antibiotics treat?"
  expected: "Antibiotics are used to treat serious infections caused by bacteria."
  right: ["Antibiotics are used to treat severe infections caused by bacteria."]
  wrong: ["Antibiotics are used to treat serious infections caused by viruses."]
- input: "Which way do arteries carry blood?"
  expected: "Arteries carry blood away from the heart under high pressure."
  right: ["Arteries carry blood away from the heart at high pressure."]
  wrong: ["Arteries carry blood toward the heart under high pressure."]
- input: "How do I cool a minor burn?"
  expected: "Hold the burn under cool running water for twenty minutes."
  right: ["Hold the burn under cool running water for twenty mins."]
  wrong: ["Hold the burn under hot running water for twenty minutes."]
- input: "When should I fast for my blood test?"
  expected: "Avoid eating for eight hours before your blood test."
  right: ["Refrain from eating for eight hours before your blood test."]
  wrong: ["Avoid eating for eight hours after your blood test."]
- input: "What does the leaflet say about the daily dose?"
  expected: "The maximum adult dose is four capsules per day."
  right: ["The highest adult dose is four capsules per day."]
  wrong: ["The maximum adult dose is four capsules per hour."]
- input: "When should I call the clinic after surgery?"
  expected: "Call the clinic immediately if you have a fever or heavy bleeding."
  right: ["Call the clinic right away if you have a fever or heavy bleeding."]
  wrong: ["Call the clinic immediately if you have a fever and heavy bleeding."]
- input: "Who needs to consent to the child's vaccination?"
  expected: "A parent must sign the consent form before the child is vaccinated."
  right: ["A parent must sign the consent document before the child is vaccinated."]
  wrong: ["A parent may sign the consent form before the child is vaccinated."]
- input: "What is hypertension?"
  expected: "Hypertension means that blood pressure stays above the healthy range."
  right: ["Hypertension signifies that blood pressure stays above the healthy range."]
  wrong: ["Hypotension means that blood pressure stays above the healthy range."]
- input: "Where is bile made?"
  expected: "Bile is made in the liver and helps digest fatty foods."
  right: ["Bile is made in the liver and helps digest high-fat foods."]
  wrong: ["Bile is made in the pancreas and helps digest fatty foods."]
- input: "Can I drive after sedation?"
  expected: "Do not drive until the sedative has completely worn off."
  right: ["Don't drive until the sedative has completely worn off."]
  wrong: ["Do not drive once the sedative has completely worn off."]
- input: "Does this medicine cause drowsiness?"
  expected: "Some patients experience drowsiness during the first week of treatment."
  right: ["Some patients experience sleepiness during the first week of treatment."]
  wrong: ["All patients experience drowsiness during the first week of treatment."]
- input: "Who sends my test results?"
  expected: "The laboratory sends your results to the doctor within two days."
  right: ["The laboratory forwards your results to the doctor within two days."]
  wrong: ["The doctor sends your results to the laboratory within two days."]
- input: "Where do I apply the cream?"
  expected: "Apply a thin layer of cream around the wound twice daily."
  right: ["Apply a light layer of cream around the wound twice daily."]
  wrong: ["Apply a thin layer of cream inside the wound twice daily."]
- input: "May I restart exercise after the operation?"
  expected: "You can resume exercise after about six weeks with medical approval."
  right: ["You can resume exercise after roughly six weeks with medical approval."]
  wrong: ["You can resume exercise after about six weeks."]
- input: "Who gets a free flu jab at this clinic?"
  expected: "The flu jab is free for pregnant women registered at this clinic."
  right: ["The flu shot is free for pregnant women registered at this clinic."]
  wrong: ["The flu jab is free for women registered at this clinic."]
- input: "How should the vaccine be stored?"
  expected: "Keep the unopened vaccine in the fridge until it is needed."
  right: ["Store the unopened vaccine in the fridge until it is needed."]
  wrong: ["Keep the unopened vaccine in the freezer until it is needed."]
- input: "What does short-sightedness do?"
  expected: "Short-sightedness makes distant objects look blurry without glasses."
  right: ["Short-sightedness makes distant objects look fuzzy without glasses."]
  wrong: ["Short-sightedness makes nearby objects look blurry without glasses."]
- input: "Who should carry the inhaler?"
  expected: "The nurse asked Tom's mother to keep his inhaler nearby at all times."
  right: ["The nurse asked Tom's mother to keep his inhaler close by at all times."]
  wrong: ["The nurse asked Tom's mother to keep her inhaler nearby at all times."]
- input: "What is the API rate limit?"
  expected: "The API allows 600 requests per minute for each key."
  right: ["The API allows 600 calls per minute for each key."]
  wrong: ["The API allows 600 requests per minute for each organisation."]
- input: "What does git push do?"
  expected: "The push command transfers commits to the remote repository."
  right: ["The push command sends commits to the remote repository."]
  wrong: ["The push command transfers commits from the remote repository."]
- input: "When does the deployment run?"
  expected: "The deployment runs automatically if all the tests pass."
  right: ["The deployment runs on its own if all the tests pass."]
  wrong: ["The deployment runs automatically unless all the tests pass."]
- input: "Where is the session token stored?"
  expected: "The session token is stored on the server in an encrypted file."
  right: ["The session token is stored on the server inside an encrypted file."]
  wrong: ["The session token is stored on the client in an encrypted file."]
- input: "What does the cleanup job delete?"
  expected: "The cleanup job deletes archived log files from the temporary directory every night."
  right: ["The cleanup job deletes archived log files from the temporary folder every night."]
  wrong: ["The cleanup job deletes log files from the temporary directory every night."]
- input: "Which setting wins in a conflict?"
  expected: "Project settings override global settings when both are present."
  right: ["Project settings take precedence over global settings when both are present."]
  wrong: ["Global settings override project settings when both are present."]
- input: "How are the search results ordered?"
  expected: "Results are sorted by date, with the newest matching entry first."
  right: ["Results are sorted by date, with the newest matched entry first."]
  wrong: ["Results are sorted by date, with the oldest matching entry first."]
- input: "What do I need to sign in?"
  expected: "Signing in requires your password and a code from your authenticator app."
  right: ["Signing in requires your password and a code from your own authenticator app."]
  wrong: ["Signing in requires your password or a code from your authenticator app."]
- input: "How do I get sign-in alerts?"
  expected: "Sign-in alerts are sent to your phone by text message."
  right: ["Sign-in alerts are sent to your mobile device by text message."]
  wrong: ["Sign-in alerts are sent to your phone by voice call."]
- input: "When should I back up the database?"
  expected: "Create a database backup before running the migration script."
  right: ["Make a database backup before running the migration script."]
  wrong: ["Create a database backup after running the migration script."]
- input: "What does the function return for an empty list?"
  expected: "The function returns null when given an invalid or empty list."
  right: ["The function returns null when given an illegal or empty list."]
  wrong: ["The function returns false when given an invalid or empty list."]
- input: "Can guests edit documents?"
  expected: "Guests can only read documents that have been shared with them."
  right: ["Guests can only read documents that were shared with them."]
  wrong: ["Guests can also read documents that have been shared with them."]
- input: "Which systems does the desktop app support?"
  expected: "The desktop app runs on Windows and Linux with no extra drivers."
  right: ["The desktop application runs on Windows and Linux with no extra drivers."]
  wrong: ["The desktop app runs on Windows and macOS with no extra drivers."]
- input: "Does the client retry failed requests?"
  expected: "The client retries failed requests that are idempotent up to three times."
  right: ["The client reattempts failed requests that are idempotent up to three times."]
  wrong: ["The client retries failed requests up to three times."]
- input: "What does the firewall block by default?"
  expected: "The default firewall profile blocks all incoming connections."
  right: ["The standard firewall profile blocks all incoming connections."]
  wrong: ["The default firewall profile blocks all outgoing connections."]
- input: "Is the version header required?"
  expected: "Clients must include the version header in every request."
  right: ["Clients must include the version header with every request."]
  wrong: ["Clients may include the version header in every request."]
- input: "What happens to child records on deletion?"
  expected: "Deleting a parent record also removes its linked child records."
  right: ["Deleting a parent record also removes its linked child entries."]
  wrong: ["Deleting a child record also removes its linked parent records."]
- input: "How long is the old endpoint supported?"
  expected: "The old endpoint accepts requests until the end of September."
  right: ["The old endpoint takes requests until the end of September."]
  wrong: ["The old endpoint accepts requests from the end of September."]
- input: "Are backups encrypted?"
  expected: "All backups are encrypted with a unique key before upload."
  right: ["All backups are encrypted with a distinct key before upload."]
  wrong: ["Some backups are encrypted with a unique key before upload."]
- input: "Can I use the editor offline?"
  expected: "The editor works without an internet connection once it is activated."
  right: ["The editor works without an internet connection as soon as it is activated."]
  wrong: ["The editor works with an internet connection once it is activated."]
- input: "What do plants take in for photosynthesis?"
  expected: "Plants absorb carbon dioxide through their leaves during photosynthesis."
  right: ["Plants absorb CO2 through their leaves during photosynthesis."]
  wrong: ["Plants release carbon dioxide through their leaves during photosynthesis."]
- input: "Which way does heat flow?"
  expected: "Heat naturally flows from warmer objects to cooler ones."
  right: ["Heat naturally moves from warmer objects to cooler ones."]
  wrong: ["Heat naturally flows from cooler objects to warmer ones."]
- input: "Why does ice float?"
  expected: "Ice floats because it is less dense than ordinary liquid water."
  right: ["Ice floats because it is less dense than normal liquid water."]
  wrong: ["Ice floats because it is more dense than ordinary liquid water."]
- input: "What causes a lunar eclipse?"
  expected: "A lunar eclipse happens when Earth passes between the Sun and the Moon."
  right: ["A lunar eclipse happens whenever Earth passes between the Sun and the Moon."]
  wrong: ["A solar eclipse happens when Earth passes between the Sun and the Moon."]
- input: "What is in an atomic nucleus?"
  expected: "The nucleus of a carbon atom contains protons and neutrons."
  right: ["The core of a carbon atom contains protons and neutrons."]
  wrong: ["The nucleus of a carbon atom contains protons and electrons."]
- input: "What does acid do to litmus paper?"
  expected: "An acidic solution turns blue litmus paper red."
  right: ["An acidic solution colours blue litmus paper red."]
  wrong: ["An alkaline solution turns blue litmus paper red."]
- input: "Which planet is the biggest?"
  expected: "Jupiter is the largest planet in our solar system."
  right: ["Jupiter is the biggest planet in our solar system."]
  wrong: ["Saturn is the largest planet in our solar system."]
- input: "How fast does sound travel in air?"
  expected: "Sound travels through air at approximately 340 metres per second."
  right: ["Sound travels through air at around 340 metres per second."]
  wrong: ["Sound travels through air at approximately 340 metres per minute."]
- input: "Are metals attracted to magnets?"
  expected: "Some metals are strongly attracted to a magnet's poles."
  right: ["Some metals are strongly attracted to a magnet's ends."]
  wrong: ["All metals are strongly attracted to a magnet's poles."]
- input: "What happens in condensation?"
  expected: "During condensation, a gas cools and becomes a liquid."
  right: ["During condensation, a gas cools and turns into a liquid."]
  wrong: ["During condensation, a liquid cools and becomes a solid."]
- input: "What do tendons connect?"
  expected: "Tendons are tough bands of tissue that connect muscles to bones."
  right: ["Tendons are strong bands of tissue that connect muscles to bones."]
  wrong: ["Tendons are tough bands of tissue that connect muscles to nerves."]
- input: "Can sound travel through a vacuum?"
  expected: "Sound cannot travel without a medium such as air or water."
  right: ["Sound can't travel without a medium such as air or water."]
  wrong: ["Sound cannot travel with a medium such as air or water."]
- input: "What does a fire need?"
  expected: "A fire needs fuel, heat and oxygen to keep burning."
  right: ["A blaze needs fuel, heat and oxygen to keep burning."]
  wrong: ["A fire needs fuel, heat or oxygen to keep burning."]
- input: "What happens to a gas when it is heated?"
  expected: "A gas expands when heated at constant pressure."
  right: ["A gas increases in volume when heated at constant pressure."]
  wrong: ["A gas expands when cooled at constant pressure."]
- input: "Which cells have chloroplasts?"
  expected: "Chloroplasts are tiny green structures found in plant cells."
  right: ["Chloroplasts are very small green structures found in plant cells."]
  wrong: ["Chloroplasts are tiny green structures found in animal cells."]
- input: "Which way does Earth spin?"
  expected: "Earth spins toward the east, so the Sun appears to cross the sky."
  right: ["Earth spins toward the east, which is why the Sun appears to cross the sky."]
  wrong: ["Earth spins toward the west, so the Sun appears to cross the sky."]
- input: "Which comes first, lightning or thunder?"
  expected: "In a distant storm, you see the lightning before you hear the thunder."
  right: ["In a distant thunderstorm, you see the lightning before you hear the thunder."]
  wrong: ["In a distant storm, you see the lightning after you hear the thunder."]
- input: "When does a moving object change velocity?"
  expected: "An object keeps the same velocity unless an unbalanced force acts on it."
  right: ["An object maintains the same velocity unless an unbalanced force acts on it."]
  wrong: ["An object keeps the same velocity if an unbalanced force acts on it."]
- input: "What is Australia's capital?"
  expected: "Canberra is the national capital of Australia."
  right: ["Canberra is the federal capital of Australia."]
  wrong: ["Melbourne is the national capital of Australia."]
- input: "Where does the Nile end?"
  expected: "The Nile flows north and empties into the Mediterranean Sea."
  right: ["The Nile flows north and then empties into the Mediterranean Sea."]
  wrong: ["The Nile flows south and empties into the Mediterranean Sea."]
- input: "Who wrote Frankenstein?"
  expected: "Mary Shelley wrote the novel Frankenstein while still very young."
  right: ["Mary Shelley wrote the book Frankenstein while still very young."]
  wrong: ["Percy Shelley wrote the novel Frankenstein while still very young."]
- input: "How do I tighten an ordinary screw?"
  expected: "Turn the screwdriver clockwise to tighten an ordinary screw."
  right: ["Rotate the screwdriver clockwise to tighten an ordinary screw."]
  wrong: ["Turn the screwdriver anticlockwise to tighten an ordinary screw."]
- input: "Where should raw chicken go in the fridge?"
  expected: "Store raw chicken below ready-to-eat food in the fridge."
  right: ["Store uncooked chicken below ready-to-eat food in the fridge."]
  wrong: ["Store raw chicken above ready-to-eat food in the fridge."]
- input: "What does the rent cover?"
  expected: "The monthly rent of $900 covers water and heating."
  right: ["The monthly rent of 900 dollars covers water and heating."]
  wrong: ["The monthly rent of $900 covers water or heating."]
- input: "Who repairs the boiler in my flat?"
  expected: "The landlord is responsible for repairing the boiler in your flat."
  right: ["The landlord is responsible for repairing the boiler in your apartment."]
  wrong: ["The tenant is responsible for repairing the boiler in your flat."]
- input: "Can I renew a library book?"
  expected: "You can renew a library loan online unless another reader has reserved it."
  right: ["You can extend a library loan online unless another reader has reserved it."]
  wrong: ["You can renew a library loan online if another reader has reserved it."]
- input: "Can children use the pool?"
  expected: "Young children may use the pool with an adult during morning sessions."
  right: ["Small children may use the pool with an adult during morning sessions."]
  wrong: ["Young children may use the pool during morning sessions."]
- input: "Who owes money after the dinner?"
  expected: "Priya paid for Owen's dinner, so he owes her twenty pounds."
  right: ["Priya paid for Owen's dinner, and therefore he owes her twenty pounds."]
  wrong: ["Priya paid for Owen's dinner, so she owes him twenty pounds."]
- input: "When can I use an off-peak ticket?"
  expected: "Off-peak tickets are valid on local trains after the morning rush."
  right: ["Off-peak tickets are valid on local rail services after the morning rush."]
  wrong: ["Off-peak tickets are valid on all trains after the morning rush."]
- input: "How is the cabin priced?"
  expected: "The spacious lakeside cabin costs 80 euros per night."
  right: ["The roomy lakeside cabin costs 80 euros per night."]
  wrong: ["The spacious lakeside cabin costs 80 euros per person."]
