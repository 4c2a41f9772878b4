# Online banking
- input: "How much can I withdraw from an ATM each day?"
  expected: "You can withdraw up to $600 per day from an ATM."
  right: ["Up to $600.", "Good question! We cap cash machine withdrawals at **six hundred dollars** a day. Anything else I can help with?"]
  wrong: ["You can withdraw up to $600 per week from an ATM.", "Happy to help! Cash machines will let you take out as much as **$800** daily."]
- input: "When does a wire have to be submitted to go out the same day?"
  expected: "Wires submitted before 3 p.m. on a business day are sent the same day."
  right: ["Get it to us ahead of 3:00 PM on any business day and we'll send it that very day.", "The same-day cutoff is three in the afternoon on business days. It's worth double-checking the recipient's details first."]
  wrong: ["Wires submitted after 3 p.m. on a business day are sent the same day.", "As long as your wire reaches us by five in the afternoon on a working day, it'll leave that day. Hope that helps!"]
- input: "Is there a monthly fee on Everyday Checking?"
  expected: "Everyday Checking costs $8 a month unless your balance stays at or above $1,500."
  right: ["There's an $8 monthly charge, which we waive if you keep at least $1,500 in the account.", "It depends on your balance:\n\n| Balance | Monthly fee |\n|---|---|\n| Stays at $1,500 or more | $0 |\n| Drops below $1,500 | $8 |"]
  wrong: ["Everyday Checking costs $8 a month unless your balance stays at or below $1,500.", "Thanks for asking! We charge eight dollars monthly for that account, no matter how much you keep in it."]
- input: "Can I deposit a foreign check with the app?"
  expected: "No, foreign checks must be deposited at a branch."
  right: ["I'm afraid not. You'll need to bring it into one of our branches.", "The app can't accept checks from abroad, so please deposit yours **in person at a branch**. Sorry for the extra trip!"]
  wrong: ["No, foreign checks must be deposited at an ATM.", "Of course! Just photograph the foreign check in the app, with no need to visit a branch."]
- input: "How long does a replacement debit card take?"
  expected: "A replacement debit card arrives within 7 business days."
  right: ["Seven business days at most.", "Hi there! You should have the new card in your hands within seven working days. Remember to sign the back."]
  wrong: ["A replacement debit card arrives within 17 business days.", "Hi there! It might be three business days, or seven, or possibly twenty. I can't say which applies."]
- input: "When is savings interest paid?"
  expected: "Interest is calculated daily and paid on the last day of each month."
  right: ["We pay it on the final day of every month, having worked it out day by day.", "- **Calculated:** every day\n- **Paid:** the last day of the month"]
  wrong: ["Interest is calculated monthly and paid on the last day of each year.", "We work out your interest every day, and it lands in your account on the first of the month. Happy saving!"]
- input: "How far back do online statements go?"
  expected: "Online statements are available for the past six years."
  right: ["6 years.", "You can look up any statement from the last **6 years** when you sign in. Let me know if you need a hand finding one."]
  wrong: ["Online statements are available for the past six months.", "Great question! Online statements are a handy way to look back over past years of account activity."]
- input: "Who can close a joint account?"
  expected: "Both account holders must sign to close a joint account."
  right: ["It takes the two of you: we need a signature from each holder.", "Closing a joint account requires **both** owners' signatures. I'm glad to help you get started."]
  wrong: ["Either account holder can sign alone to close a joint account.", "That's easy to arrange! We just need the primary holder's signature, and the other person doesn't have to be involved."]
- input: "What do you charge for card purchases abroad?"
  expected: "We charge a 2.5% fee on card purchases made in a foreign currency."
  right: ["Paying by card in another currency costs an extra two and a half percent.", "Enjoy your trip! Just note that a **2.5%** fee is added whenever your card purchase is in foreign currency."]
  wrong: ["We charge a $2.50 fee on card purchases made in a foreign currency.", "Foreign currency purchases carry a 2.5% fee. That said, we never charge anything for paying in a foreign currency."]
- input: "I lost my card. What should I do?"
  expected: "Freeze the card in the app right away. Then call us on 555-0142 to order a replacement. The replacement is free."
  right: ["Sorry to hear that! First, freeze it in the app immediately. After that, ring 555-0142 and we'll issue a new one at no cost.", "1. **Freeze** your card in the app now.\n2. Phone **555-0142** for a free replacement."]
  wrong: ["Freeze the card in the app right away. Then call us on 555-0124 to order a replacement. The replacement is free.", "Oh no, sorry about that! Use the app to freeze it straight away, then phone 555-0142 for a new card, which costs $10."]
- input: "How do I reset my online banking password?"
  expected: "1. Select Forgot password on the sign-in page.\n2. Enter the code we send by text message.\n3. Choose a new password of at least 12 characters."
  right: ["On the sign-in page, click **Forgot password**, type in the code we text you, and pick a new password that's twelve characters or longer.", "No problem! Hit Forgot password at sign-in. You'll get an SMS code to enter, and then you can set a new password (minimum 12 characters)."]
  wrong: ["1. Select Forgot password on the sign-in page.\n2. Enter the code we send by text message.\n3. Choose a new password of at most 12 characters.", "No problem! Click **Forgot password** at sign-in, type in the code we email you, and pick a new password with twelve or more characters."]
- input: "How do I dispute a card charge?"
  expected: "Open the transaction and select Dispute within 60 days of the statement date. We issue a temporary credit within 10 business days."
  right: ["You have sixty days from the statement date to open that transaction and tap **Dispute**. A provisional credit follows within ten business days.", "We'll credit you temporarily within 10 working days once you dispute it. To do that, go to the transaction and choose Dispute, no later than 60 days after the statement date."]
  wrong: ["Open the transaction and select Dispute within 10 days of the statement date. We issue a temporary credit within 60 business days.", "Sorry about that charge! Just find the transaction and tap **Dispute**. Let me know if you need anything else."]
- input: "Can I pay off my personal loan early?"
  expected: "Yes. There is no early repayment penalty. You only pay interest up to the day you settle the loan."
  right: ["You certainly can, penalty-free, and interest stops on the day you pay it off.", "Yes! We don't charge for paying early, and you'll owe interest only through your payoff date."]
  wrong: ["Yes. There is an early repayment penalty. You only pay interest up to the day you settle the loan.", "You certainly can, and there's no penalty. You'll still owe the interest for the entire original term, though."]
- input: "What happens if I overdraw my account?"
  expected: "Overdrafts of $25 or less are free. Above that, we charge $15 per transaction, up to three times a day."
  right: ["Go over by no more than $25 and it costs nothing. Beyond that it's $15 for each transaction, with a maximum of three fees daily.", "Here's how it works:\n- Overdrawn by up to $25: no fee\n- Overdrawn by more: $15 a transaction, capped at 3 per day"]
  wrong: ["Overdrafts of $25 or less are free. Above that, we charge $15 per transaction, up to five times a day.", "Don't worry, there's a cushion! The first $15 overdrawn is free, and past that each transaction costs $25, three times daily at most."]
- input: "Can my teenager open an account?"
  expected: "Sure. Teens aged 13 to 17 can open a Starter account. A parent or guardian must be a co-owner."
  right: ["Yes, our Starter account is for ages 13–17, as long as a parent or guardian co-owns it.", "Absolutely! With a parent or guardian as the required joint owner, anyone from thirteen to seventeen can get a **Starter** account. It's a nice way to learn about money."]
  wrong: ["Sure. Teens aged 13 to 17 can open a Premier account. A parent or guardian must be a co-owner.", "Absolutely! Anyone from thirteen to seventeen can get a **Starter** account all by themselves, no adult needed."]

# Airline travel
- input: "When does online check-in open?"
  expected: "Online check-in opens 36 hours before departure."
  right: ["36 hours before your flight leaves.", "You can check in online starting **thirty-six hours** ahead of takeoff. Have a lovely trip!"]
  wrong: ["Online check-in closes 36 hours before departure.", "You can check in online starting **a day** ahead of takeoff. Have a lovely trip!"]
- input: "How heavy can my carry-on be?"
  expected: "Your carry-on bag can weigh at most 8 kg."
  right: ["No more than eight kilos.", "The cabin bag limit is **8 kg** (about 17.6 lb). Weighing it at home can save you time."]
  wrong: ["Your carry-on bag can weigh at most 8 lb.", "Packing already? You're fine with a cabin bag of up to ten kilos. Safe travels!"]
- input: "Can I transfer my ticket to a friend?"
  expected: "No, tickets cannot be transferred to another person."
  right: ["Unfortunately not. Tickets are non-transferable.", "Sorry, only the passenger it was booked for can use the ticket, so you can't pass it to a friend."]
  wrong: ["Yes, tickets can be transferred to another person.", "Sorry, I couldn't load the rules on whether tickets can be transferred to another person. Please try again later."]
- input: "Which days do you fly to Lisbon?"
  expected: "We fly to Lisbon on Tuesdays, Thursdays and Sundays."
  right: ["Sundays, Tuesdays and Thursdays.", "There are Lisbon flights three days a week:\n- Tuesday\n- Thursday\n- Sunday\n\nShall I look up fares?"]
  wrong: ["We fly to Lisbon on Tuesdays, Thursdays and Saturdays.", "Lisbon is a great choice! You can catch our flight there every Monday, Thursday and Sunday."]
- input: "When does the boarding gate close?"
  expected: "The gate closes 20 minutes before the scheduled departure time."
  right: ["Twenty minutes before scheduled departure.", "Please be there in good time, as we shut the gate **20 min** ahead of when the flight is due to leave."]
  wrong: ["The gate closes 20 minutes after the scheduled departure time.", "Please be there in good time, as we shut the gate a quarter of an hour ahead of when the flight is due to leave."]
- input: "Do my miles expire?"
  expected: "Miles expire after 18 months without any account activity."
  right: ["Yes, if your account is inactive for a year and a half.", "They do, but only once **18 months** pass with no activity on your account. Would you like to check your balance?"]
  wrong: ["Miles expire after 18 months regardless of any account activity.", "They lapse once your account has been idle for eighteen months. Even on an idle account, though, miles never expire."]
- input: "Who gets free lounge access?"
  expected: "Lounge access is free for Gold members and Business class passengers."
  right: ["Business class travellers and Gold members.", "If you're flying **Business** or you hold **Gold** status, you can use the lounge at no charge."]
  wrong: ["Lounge access is free for Silver members and Business class passengers.", "Our lounge is a great place to relax! It's complimentary only if you're flying Business; Gold members pay at the door."]
- input: "How do I get a vegan meal on board?"
  expected: "Request a vegan meal in Manage Booking at least 48 hours before your flight."
  right: ["Head to **Manage Booking** and order it no later than two days before you fly.", "We'd be glad to provide one! We need 48 hours' notice or more, and you can make the request under Manage Booking."]
  wrong: ["Request a vegan meal in Manage Booking at least 4 hours before your flight.", "We'd be glad to provide one! Simply tell the crew once you're seated, as there's no need to order ahead."]
- input: "Which terminal do you use at Northfield airport?"
  expected: "At Northfield, domestic flights use Terminal 1 and international flights use Terminal 3."
  right: ["Terminal 3 for international, Terminal 1 for domestic.", "That depends on your route:\n\n| Flight | Terminal |\n|---|---|\n| Domestic | 1 |\n| International | 3 |"]
  wrong: ["At Northfield, international flights use Terminal 1 and domestic flights use Terminal 3.", "Head for Terminal 1 if you're staying in the country, or Terminal 2 if you're flying abroad. Enjoy the flight!"]
- input: "Can I bring my cat in the cabin?"
  expected: "Yes. Cats can travel in the cabin for $75 each way. The carrier must fit under the seat in front of you."
  right: ["Your cat is welcome in the cabin, provided its carrier fits beneath the seat ahead of you. The fee is $75 per direction.", "You can!\n- **Cost:** seventy-five dollars each way\n- **Carrier:** has to fit under the seat in front"]
  wrong: ["Yes. Cats can travel in the cabin for $75 round trip. The carrier must fit under the seat in front of you.", "Your cat is welcome on board at $75 per direction! Just be sure to stow the carrier in the overhead bin."]
- input: "My bag didn't arrive. What now?"
  expected: "Report it at the baggage desk before leaving the airport. We reimburse essentials up to $50 a day for five days. Keep your receipts."
  right: ["I'm so sorry! Tell the baggage desk while you're still at the airport. Hold on to receipts, because we'll pay back up to $50 daily for necessities for 5 days.", "1. File a report at the baggage desk before you leave the airport.\n2. Save your receipts.\n3. Claim as much as fifty dollars per day for essentials, for five days."]
  wrong: ["Report it at the baggage desk before leaving the airport. We reimburse essentials up to $50 a day for fifteen days. Keep your receipts.", "I'm so sorry! Tell the baggage desk while you're still at the airport. Hold on to receipts, because we'll pay back a total of $50 at most for necessities over the five days."]
- input: "What are my options if you cancel my flight?"
  expected: "You can choose a free seat on the next available flight or a full refund. Refunds go to your original payment method within 14 days."
  right: ["It's up to you: we'll rebook you on the next available flight at no cost, or return the whole fare to the way you paid within two weeks.", "Two options:\n- **Full refund**, back on your original payment method within 14 days\n- **Free rebooking** on the next flight available"]
  wrong: ["You can choose a free seat on the next available flight or a partial refund. Refunds go to your original payment method within 14 days.", "Sorry for the disruption! We can put you on the next available flight for free, or refund you in full within two weeks, as a travel voucher only."]
- input: "How much do checked bags cost?"
  expected: "Checked bag fees per flight:\n- First bag: $30\n- Second bag: $45\n- Each additional bag: $100"
  right: ["On each flight you'll pay $30 for one bag, $45 for the second, and $100 apiece for any more.", "| Bag | Price per flight |\n|---|---|\n| 1st | $30 |\n| 2nd | $45 |\n| 3rd onward | $100 each |"]
  wrong: ["Checked bag fees per flight:\n- First bag: $45\n- Second bag: $30\n- Each additional bag: $100", "Checking your first bag costs thirty dollars per flight. Let me know if you'd like to add it!"]
- input: "Can I fly while pregnant?"
  expected: "You can fly until the end of week 36. From week 28, you need a letter from your doctor or midwife."
  right: ["Congratulations! Flying is fine through your 36th week, though we require a doctor's or midwife's letter starting at week 28.", "Yes. Bring a note from a midwife or doctor once you reach week twenty-eight, and you may travel until week thirty-six ends."]
  wrong: ["You can fly until the end of week 36. From week 32, you need a letter from your doctor or midwife.", "Congratulations! Flying is fine through your 36th week, and we never ask for any medical paperwork."]
- input: "Can I pack a power bank?"
  expected: "Power banks must go in your carry-on. They are not allowed in checked luggage. Each one must be under 100 Wh."
  right: ["Yes, but only in hand luggage, never in a checked bag, and each has to be rated below 100 watt-hours.", "Sure! Any power bank needs to be less than **100 Wh**. Keep it in your cabin bag, since it's banned from checked baggage."]
  wrong: ["Power banks must go in your checked luggage. They are not allowed in your carry-on. Each one must be under 100 Wh.", "Sure! Keep it in your cabin bag rather than your checked one, and make sure it's rated above **100 Wh**."]

# Pharmacy
- input: "How long will you hold my filled prescription?"
  expected: "We hold filled prescriptions for 10 days."
  right: ["Ten days.", "No rush! Once it's filled, you have **10 days** to come and collect it."]
  wrong: ["We hold filled prescriptions for 10 weeks.", "No rush! Once it's filled, you have **a week** to come and collect it."]
- input: "What are your Sunday hours?"
  expected: "On Sundays the pharmacy is open from 10 a.m. to 4 p.m."
  right: ["10:00 to 16:00.", "We open at ten on Sunday mornings and close at four in the afternoon. See you then!"]
  wrong: ["On Sundays the pharmacy is open from 10 a.m. to 6 p.m.", "We open at eleven on Sunday mornings and close at four in the afternoon. See you then!"]
- input: "Do I need an appointment for a flu shot?"
  expected: "No, you can walk in for a flu shot without an appointment."
  right: ["Nope, just walk in.", "There's no need to book. Walk-ins are welcome for the flu vaccine, and short sleeves make it easier!"]
  wrong: ["Yes, you cannot walk in for a flu shot without an appointment.", "Walk-ins are welcome for the flu vaccine! Do note that we won't vaccinate anyone who hasn't booked in advance."]
- input: "Can someone else pick up my medication?"
  expected: "Someone else can collect it if they show their photo ID and give your date of birth."
  right: ["Yes, provided they bring their own photo ID and can tell us your birth date.", "Of course! They'll need to:\n- give us your date of birth\n- show their photo identification"]
  wrong: ["Someone else can collect it if they show your photo ID and give their date of birth.", "Of course! Send anyone you like. All they need to tell us is your name."]
- input: "How early can I request a refill?"
  expected: "You can request a refill up to 5 days before your supply runs out."
  right: ["As early as five days before you run out.", "Hello! Refill requests open once you're down to **5 days** of medication. Would you like me to start one?"]
  wrong: ["You can request a refill up to 15 days before your supply runs out.", "Hello! It could be three, five or ten days before you run out, one of those anyway."]
- input: "Is prescription delivery free?"
  expected: "Prescription delivery is free for addresses within 8 miles of the store."
  right: ["It is if you live no more than eight miles from the store.", "Good news: we bring prescriptions to any address inside an **8-mile** radius of the store at no charge."]
  wrong: ["Prescription delivery is free for addresses more than 8 miles from the store.", "Good news: we bring prescriptions to your door at no charge, however far away you live."]
- input: "Where can I get rid of expired pills?"
  expected: "Put expired pills in the green drop box next to the pharmacy counter."
  right: ["In the green drop box beside the pharmacy counter.", "Thanks for disposing of them safely! Look for the **green** drop-off box by our pharmacy counter and pop them in."]
  wrong: ["Put expired pills in the red drop box next to the pharmacy counter.", "Thanks for asking! Getting rid of expired pills safely is important, and our pharmacy counter gets this question a lot."]
- input: "Is there a discount for seniors?"
  expected: "Customers aged 65 and over get 15% off non-prescription items every Wednesday."
  right: ["Yes! On Wednesdays, anyone who's at least 65 saves fifteen percent on non-prescription products.", "There is: **15% off** items that don't need a prescription, each Wednesday, for ages 65+."]
  wrong: ["Customers aged 65 and over get 15% off prescription items every Wednesday.", "Yes! Come by on Thursdays, when anyone who's at least 65 saves fifteen percent on non-prescription products."]
- input: "How much is a blood pressure check?"
  expected: "A blood pressure check is free and takes about five minutes."
  right: ["It costs nothing, and you'll be done in roughly 5 minutes.", "We don't charge for those! Allow around five minutes for it."]
  wrong: ["A blood pressure check is $5 and takes about five minutes.", "We don't charge for those! Allow around half an hour for it."]
- input: "How do I transfer a prescription to you?"
  expected: "Give us the name of your current pharmacy and your prescription number. We will contact them for you. Transfers usually take two business days."
  right: ["Just tell us your prescription number and which pharmacy you use now, and we'll get in touch with them. It's typically done in 2 working days.", "Welcome! We handle contacting your current pharmacy, which normally takes two business days. All we need is its name and the Rx number."]
  wrong: ["Give us the name of your current pharmacy and your prescription number. You must contact them yourself. Transfers usually take two business days.", "Welcome! Tell us your current pharmacy's name and your Rx number and we'll reach out to them. It's typically done in a couple of hours."]
- input: "Can I return medicine I didn't use?"
  expected: "No, prescription medicines cannot be returned. Unopened over-the-counter products can be returned within 21 days with a receipt."
  right: ["Not if it was a prescription. Over-the-counter items can come back within three weeks, if they're unopened and you have the receipt.", "- **Prescription:** no returns\n- **Over the counter:** returnable for 21 days, unopened and with your receipt"]
  wrong: ["No, prescription medicines cannot be returned. Opened over-the-counter products can be returned within 21 days without a receipt.", "We're happy to take back prescription medicines within three weeks if they're unopened and you have the receipt, but over-the-counter items can't be returned."]
- input: "How do I set up automatic refills?"
  expected: "1. Open My Prescriptions in the app.\n2. Select the medication.\n3. Turn on Auto-Refill.\nWe will text you when each refill is ready."
  right: ["In the app, go to **My Prescriptions**, pick your medicine and switch Auto-Refill on. You'll get a text whenever a refill is ready.", "Easy! Enable Auto-Refill after tapping the medication under My Prescriptions in our app. We send an SMS each time one's ready for you."]
  wrong: ["1. Open My Prescriptions in the app.\n2. Select the medication.\n3. Turn off Auto-Refill.\nWe will text you when each refill is ready.", "Easy! Go to **My Prescriptions** in the app, pick your medicine and switch Auto-Refill on. We don't send notifications, so check for yourself when it's ready."]
- input: "My refrigerated medicine was delivered warm. What should I do?"
  expected: "Do not use the medicine. Call our pharmacist within 24 hours, and we will send a free replacement."
  right: ["Please don't take it. Phone our pharmacist in the next 24 hours and we'll replace it at no cost.", "I'm sorry about that! We'll ship a new one free if you ring the pharmacist within twenty-four hours. **Avoid using** the one that arrived warm."]
  wrong: ["Do not use the medicine. Call our pharmacist within 72 hours, and we will send a free replacement.", "I'm sorry about that! Go ahead and use it for now, then ring the pharmacist within 24 hours for a free replacement."]
- input: "Will I get the generic or the brand name?"
  expected: "We dispense the generic by default. You get the brand name if your doctor specifies it, but your copay may be higher."
  right: ["Generic, unless your doctor asks for the brand, in which case you might have a bigger copay.", "Our standard is the **generic**. If your doctor has specified the brand we'll fill that instead, though it can raise your copay."]
  wrong: ["We dispense the brand name by default. You get the generic if your doctor specifies it, but your copay may be higher.", "Our standard is the **generic**. If your doctor has specified the brand we'll fill that instead, and your copay is guaranteed to stay the same."]
- input: "Can you pack my pills by day?"
  expected: "Sure. We offer daily dose packs for $6 a month. You must take at least four regular medications to qualify."
  right: ["Yes, if you're on four or more regular medicines. Daily dose packs are six dollars monthly.", "We can! Our daily dose packs cost **$6/month** and are available to people taking a minimum of 4 regular medications."]
  wrong: ["Sure. We offer daily dose packs for $6 a month. You must take at most four regular medications to qualify.", "We can! If you're on four or more regular medicines, daily dose packs are just six dollars a week."]

# Cloud hosting / developer API
- input: "What is the API rate limit on the free plan?"
  expected: "The free plan allows 120 requests per minute per API key."
  right: ["120 requests a minute for each key.", "On Free, every API key gets **120 req/min**. Caching responses can help you stay under it."]
  wrong: ["The free plan allows 120 requests per second per API key.", "On Free, you get **120 requests a minute** in total, shared across all your keys rather than counted for each."]
- input: "How do I authenticate API requests?"
  expected: "Send your API key as a Bearer token in the Authorization header."
  right: ["Add the header `Authorization: Bearer <your API key>`.", "We use Bearer auth, so put your API key in each request's **Authorization** header as the token. Keep it out of source control!"]
  wrong: ["Send your API key as a Bearer token in the Content-Type header.", "It's simple! Append your API key to the URL as a `token` query parameter, and skip the Authorization header."]
- input: "How long are logs kept?"
  expected: "Logs are kept for 7 days on Hobby and 90 days on Pro."
  right: ["Pro keeps them for ninety days, Hobby for a week.", "| Plan | Log retention |\n|---|---|\n| Hobby | 7 days |\n| Pro | 90 days |"]
  wrong: ["Logs are kept for 90 days on Hobby and 7 days on Pro.", "That depends on your plan! Hobby gives you a week of logs, while Pro gives you thirty days."]
- input: "What's the largest file I can upload?"
  expected: "The maximum size of an uploaded file is 5 GB."
  right: ["5 GB.", "You can upload files as large as **five gigabytes** each. Let me know if you run into trouble."]
  wrong: ["The maximum size of an uploaded file is 5 MB.", "Error: the maximum size for an uploaded file could not be retrieved. Please retry in 5 minutes."]
- input: "Can I change a database's region after creating it?"
  expected: "No, a database's region cannot be changed after creation."
  right: ["No, the region is fixed once it's created.", "Unfortunately that choice is permanent: an existing database stays in the region you created it in."]
  wrong: ["Yes, a database's region can be changed after creation.", "The region is locked once the database exists. You can switch that database to another region any time in Settings, though!"]
- input: "Which plan includes single sign-on?"
  expected: "Single sign-on is available only on the Enterprise plan."
  right: ["Enterprise only.", "You'll need **Enterprise** for SSO, as none of our other plans include it. Want to talk to sales?"]
  wrong: ["Single sign-on is available only on the Team plan.", "Good news! SSO comes with **Enterprise** and with all our other plans too."]
- input: "Do you charge for data transfer?"
  expected: "Inbound traffic is free, and outbound traffic costs $0.04 per GB."
  right: ["Data going out is four cents a gigabyte; data coming in costs nothing.", "Only in one direction:\n- **Ingress:** free\n- **Egress:** $0.04/GB"]
  wrong: ["Outbound traffic is free, and inbound traffic costs $0.04 per GB.", "Only in one direction! Data coming in costs nothing, and data going out is forty cents a gigabyte."]
- input: "When does an access token expire?"
  expected: "An access token expires 60 minutes after it is issued."
  right: ["One hour after it's issued.", "Each token is good for **60 minutes** from the moment we issue it, so plan for that in long-running jobs."]
  wrong: ["An access token expires 60 minutes after it is last used.", "Tokens last maybe fifteen minutes, maybe sixty, or perhaps a whole day from when they're issued. Hope that helps!"]
- input: "When is API v1 being shut down?"
  expected: "API v1 will be shut down on 30 September 2027."
  right: ["September 30, 2027.", "We're retiring v1 on **2027-09-30**, so be sure to migrate before then."]
  wrong: ["API v1 will be shut down on 30 November 2027.", "We're retiring v1 on **September 30, 2028**, so be sure to migrate before then."]
- input: "What happens if my webhook endpoint is down?"
  expected: "We retry the delivery five times with exponential backoff. If every retry fails, we disable the webhook and email the project owner."
  right: ["You get 5 retries, backing off exponentially. Should they all fail, the webhook is switched off and the project owner is notified by email.", "Here's the sequence:\n1. Five retries with exponential backoff.\n2. If none succeeds, the webhook is disabled.\n3. The project's owner then gets an email."]
  wrong: ["We retry the delivery five times with exponential backoff. If any retry fails, we delete the webhook and email the project owner.", "No need to panic! We'll try the delivery again five times, backing off exponentially."]
- input: "How do I add a custom domain?"
  expected: "1. Add the domain under Settings > Domains.\n2. Create a CNAME record pointing to edge.example.net.\n3. Click Verify. We issue the TLS certificate automatically."
  right: ["Enter it in **Settings > Domains**, point a CNAME at `edge.example.net`, then hit Verify. Your TLS certificate is created for you.", "Happy to help! Go to Settings, then Domains, and add it there. Next set up a CNAME record with the target edge.example.net and press Verify. We take care of the TLS cert automatically."]
  wrong: ["1. Add the domain under Settings > Domains.\n2. Create an MX record pointing to edge.example.net.\n3. Click Verify. We issue the TLS certificate automatically.", "Enter it in **Settings > Domains**, point a CNAME at `edge.example.net`, then hit Verify. You'll have to buy and upload your own TLS certificate."]
- input: "Am I billed for a stopped server?"
  expected: "You are not billed for compute while a server is stopped. Attached storage is still billed until you delete it."
  right: ["Compute charges stop, but you keep paying for attached storage until it's deleted.", "Partly. We go on charging for any attached storage until you delete it, while the **compute** costs nothing as long as the server's stopped."]
  wrong: ["You are not billed for attached storage while a server is stopped. Compute is still billed until you delete it.", "Good news: as soon as you stop a server, all charges stop, both for compute and for attached storage."]
- input: "Are my databases backed up?"
  expected: "Yes. We take a backup every night at 02:00 UTC. Each backup is kept for 14 days."
  right: ["They are, nightly at 2 a.m. UTC, and we retain each one for two weeks.", "Yes!\n- **Schedule:** daily, 02:00 UTC\n- **Retention:** fourteen days"]
  wrong: ["Yes. We take a backup every Sunday at 02:00 UTC. Each backup is kept for 14 days.", "They are! A backup runs nightly at 2 a.m. UTC, and we hang on to each one for four weeks."]
- input: "How does pagination work?"
  expected: "List endpoints return 50 items by default. Set limit to get up to 200. Pass next_cursor as the cursor parameter to fetch the next page."
  right: ["You get fifty items per page unless you set `limit`, which goes as high as 200. For the following page, send the `next_cursor` value in `cursor`.", "It's cursor-based: supply `next_cursor` as your `cursor` param to move on a page. Lists default to 50 results, and `limit` raises that to a maximum of 200."]
  wrong: ["List endpoints return 50 items by default. Set limit to get up to 2000. Pass next_cursor as the cursor parameter to fetch the next page.", "It's cursor-based! Pages hold twenty items unless you set `limit` (max 200), and you send `next_cursor` in `cursor` for the following page."]
- input: "Who can delete a project?"
  expected: "Only owners can delete a project. Admins can archive it. A deleted project can be restored for 30 days."
  right: ["Deleting is restricted to owners, though admins are able to archive. You have thirty days to restore a project after deletion.", "That takes the **owner** role; an admin can archive but not delete. If you change your mind, it's recoverable for 30 days."]
  wrong: ["Only admins can delete a project. Owners can archive it. A deleted project can be restored for 30 days.", "That takes the **owner** role, though an admin can archive. Be careful, because a deleted project is gone at once and can't be recovered."]

# HR policy
- input: "How many vacation days do I get?"
  expected: "Full-time employees get 24 days of paid vacation per year."
  right: ["Twenty-four paid days a year if you're full-time.", "Hi! The annual paid vacation allowance for full-time staff is **24 days**. Enjoy them!"]
  wrong: ["Part-time employees get 24 days of paid vacation per year.", "Hi! The annual paid vacation allowance for full-time staff is **twenty-eight days**. Enjoy them!"]
- input: "When do I need a doctor's note?"
  expected: "You need a doctor's note if you are off sick for more than three consecutive days."
  right: ["When you're out sick for over 3 days in a row.", "We ask for one once an illness keeps you away longer than **three straight days**. Feel better soon!"]
  wrong: ["You need a doctor's note if you are off sick for fewer than three consecutive days.", "We ask for a doctor's note for every sick absence, even a single day. Feel better soon!"]
- input: "When is payday?"
  expected: "Salaries are paid on the 25th of each month."
  right: ["The 25th of every month.", "You're paid monthly, on the **twenty-fifth**. Anything else you'd like to know about payroll?"]
  wrong: ["Salaries are paid on the 15th of each month.", "Salaries are paid each month by our payroll team, who work hard to make every payday go smoothly!"]
- input: "How long is the probation period?"
  expected: "The probation period lasts six months from your start date."
  right: ["Six months, counted from your first day.", "Welcome aboard! You'll be on probation for the first **half year** after you start."]
  wrong: ["The probation period lasts six weeks from your start date.", "Welcome aboard! You'll be on probation for your first **full year** with us."]
- input: "Who approves overtime?"
  expected: "Your line manager must approve overtime before you work it."
  right: ["Your line manager, and it has to be in advance.", "Please get sign-off from your **line manager** first; the approval needs to come ahead of the extra hours."]
  wrong: ["Your line manager must approve overtime after you work it.", "Please get sign-off from **the payroll team** ahead of working any extra hours. Thanks for checking!"]
- input: "Can contractors join the health plan?"
  expected: "No, contractors are not eligible for the company health plan."
  right: ["No, they can't.", "I'm sorry, but our health plan isn't open to people working as contractors."]
  wrong: ["Yes, contractors are eligible for the company health plan.", "Contractors don't qualify for our health plan. If you're a contractor, you qualify from day one, so go ahead and enrol!"]
- input: "Does the company match retirement contributions?"
  expected: "The company matches your retirement contributions up to 4% of your salary."
  right: ["Yes, up to four percent of salary.", "We do! Whatever you put toward retirement, we'll match, to a maximum of **4%** of your salary."]
  wrong: ["The company matches your retirement contributions up to 6% of your salary.", "We do! We'll match whatever you put in above 4% of your salary, with no upper limit."]
- input: "What's the deadline for expense claims?"
  expected: "Submit expense claims with receipts within 45 days of the purchase."
  right: ["Within 45 days of purchase, with receipts.", "You have **forty-five days** from when you bought the item to file the claim. Be sure to attach your receipts."]
  wrong: ["Submit expense claims with receipts within 45 days of the year end.", "You have **forty-five days** from when you bought the item to file the claim, and there's no need for receipts."]
- input: "How much notice do I have to give if I resign?"
  expected: "You must give at least four weeks' notice in writing."
  right: ["A minimum of 4 weeks, in writing.", "We'd be sorry to see you go! We need written notice **four weeks or more** ahead of your last day."]
  wrong: ["You must give at most four weeks' notice in writing.", "We'd be sorry to see you go! It may be two weeks, four weeks or eight weeks, either spoken or written."]
- input: "Can I carry over unused vacation?"
  expected: "Yes. You can carry over up to five days. They expire if you do not use them by March 31."
  right: ["You can roll over a maximum of 5 days, but take them by the end of March or you'll lose them.", "Sure! As many as **five days** move into the new year, and any still unused after 31 March lapse."]
  wrong: ["Yes. You can carry over up to five days. They expire if you do not use them by May 31.", "Sure! As many as **five days** move into the new year, and you can take them whenever you like since they never lapse."]
- input: "What is the parental leave policy?"
  expected: "Primary caregivers get 18 weeks of paid leave. Secondary caregivers get 6 weeks of paid leave. You must have worked here for at least a year."
  right: ["Once you've been with us a year or longer, you get eighteen paid weeks as the primary caregiver or six as the secondary.", "| Caregiver | Paid leave |\n|---|---|\n| Primary | 18 weeks |\n| Secondary | 6 weeks |\n\nBoth require a minimum of 12 months' service."]
  wrong: ["Primary caregivers get 6 weeks of paid leave. Secondary caregivers get 18 weeks of paid leave. You must have worked here for at least a year.", "Congratulations! From your very first day with us, you're entitled to eighteen paid weeks as the primary caregiver or six as the secondary."]
- input: "Can I work from home?"
  expected: "You can work from home up to two days a week. Everyone must be in the office on Tuesdays."
  right: ["Yes, for a maximum of 2 days weekly, though Tuesday is a required office day for all.", "You can! We all have to come in on **Tuesdays**, and you may spend as many as two of your other days each week at home."]
  wrong: ["You can work from home up to two days a month. Everyone must be in the office on Tuesdays.", "You can! We all have to come in on **Mondays**, and you may spend as many as two of your other days each week at home."]
- input: "How does the referral bonus work?"
  expected: "You receive $2,000 for a successful referral. Half is paid when the new hire starts, and the rest after they complete 90 days."
  right: ["A successful referral earns you two thousand dollars: $1,000 on their start date and $1,000 once they've finished 90 days.", "Thanks for spreading the word! If we hire your referral you get **$2,000**, in two equal payments, one when they join and one after their first ninety days."]
  wrong: ["The new hire receives $2,000 for a successful referral. Half is paid when they start, and the rest after they complete 90 days.", "Thanks for spreading the word! If we hire your referral you get **$2,000**, all paid in one go on the day they join."]
- input: "What do I need to bring on my first day?"
  expected: "Please bring:\n- A photo ID\n- Your signed contract\n- Your bank details"
  right: ["Your bank details, photo ID and the signed contract.", "We're excited to meet you! Come with the contract you've signed, some photo identification and your bank account information."]
  wrong: ["Please bring:\n- A photo ID\n- Your signed contract\n- Your birth certificate", "We're excited to meet you! The only thing you need to bring is some photo identification."]
- input: "Will the company pay for a course?"
  expected: "We reimburse up to $1,200 a year for job-related courses. You must pass the course. If you leave within 12 months, you have to repay the money."
  right: ["Yes, as much as $1,200 annually, if the course relates to your job and you pass it. You'd have to pay it back if you left within a year.", "We will:\n- **Limit:** $1,200 per year\n- **Conditions:** job-related, and you need to pass\n- **Repayment:** required if you leave within twelve months"]
  wrong: ["We reimburse up to $1,200 a year for job-related courses. You must pass the course. If you leave within 12 months, you do not have to repay the money.", "Yes, as much as $1,200 annually for courses related to your job, whether you pass or fail. You'd have to pay it back if you left within a year."]

# Online shop
- input: "How long do I have to return an item?"
  expected: "You can return an item within 28 days of delivery."
  right: ["Within 28 days of delivery.", "You've got **four weeks** from the day it arrives to send it back. Want me to start a return?"]
  wrong: ["You can return an item within 28 days of ordering.", "You've got **two weeks** from the day it arrives to send it back. Want me to start a return?"]
- input: "How do I get free shipping?"
  expected: "Standard shipping is free on orders of $40 or more."
  right: ["Spend at least $40 and standard shipping is on us.", "Easy! Once your order reaches **forty dollars**, there's no charge for standard delivery. Happy shopping!"]
  wrong: ["Express shipping is free on orders of $40 or more.", "Easy! Keep your order under **forty dollars** and there's no charge for standard delivery."]
- input: "Can I use two promo codes on one order?"
  expected: "No, only one promo code can be used per order."
  right: ["No, it's one code per order.", "Sorry, codes don't stack. Each order takes just a single one, so pick whichever saves you more!"]
  wrong: ["Yes, more than one promo code can be used per order.", "We love a bargain too! Promo codes can be used to save on an order, and you'll often find one in our newsletter."]
- input: "Which countries do you ship to?"
  expected: "We ship to the United States, Canada and Mexico."
  right: ["Canada, Mexico and the US.", "We currently deliver to three countries:\n- USA\n- Mexico\n- Canada"]
  wrong: ["We ship to the United States, Canada and Brazil.", "Thanks for your interest! We deliver to the US and Canada, but not to Mexico."]
- input: "Do gift cards expire?"
  expected: "Our gift cards never expire."
  right: ["No, never.", "There's no expiry date on them, so take as long as you like to spend yours!"]
  wrong: ["Our gift cards expire yearly.", "There's no expiry date on them! Just be sure to spend yours within two years, when it stops being valid."]
- input: "When is my card charged?"
  expected: "Your card is charged when your order ships."
  right: ["When the order ships.", "We take payment at the point we **dispatch** your order. Let me know if you have other billing questions."]
  wrong: ["Your card is charged when your order arrives.", "We take payment the moment you check out, well before anything is dispatched. Let me know if you have other questions."]
- input: "What warranty comes with your headphones?"
  expected: "Headphones have a two-year warranty that covers defects but not accidental damage."
  right: ["You're covered against defects for 24 months; accidental damage is excluded.", "They come with a **2-year** warranty. It applies to defects, though it won't help with damage from accidents."]
  wrong: ["Headphones have a two-year warranty that covers defects and accidental damage.", "They come with a **12-month** warranty. It applies to defects, though it won't help with damage from accidents."]
- input: "What's the cutoff for next-day delivery?"
  expected: "Order by 1 p.m., Monday to Thursday, for next-day delivery."
  right: ["1 p.m., Monday through Thursday.", "Need it fast? Check out no later than **13:00** on a Monday, Tuesday, Wednesday or Thursday and it'll arrive the following day."]
  wrong: ["Order by 1 p.m., Monday to Saturday, for next-day delivery.", "Need it fast? Check out no later than **11 p.m.** from Monday through Thursday and it'll arrive the following day."]
- input: "Where can I find my tracking number?"
  expected: "Your tracking number is in your shipping confirmation email."
  right: ["In the shipping confirmation email.", "Have a look at the email we sent confirming your order had shipped, as the number's in there. Check spam if you can't see it."]
  wrong: ["Your tracking number is not in your shipping confirmation email.", "Oops! Our tracking number and shipping confirmation email lookup is unavailable right now. Please ask again later."]
- input: "Can I cancel my order?"
  expected: "Yes. You can cancel from the My Orders page within two hours of ordering. After that, you will need to return the item once it arrives."
  right: ["You have 2 hours after placing it to cancel under **My Orders**. Any later and you'll have to wait for it and send it back.", "Sure, go to My Orders in the first two hours after ordering. If you've missed that window, return the item when it's delivered."]
  wrong: ["Yes. You can cancel from the My Orders page within two days of ordering. After that, you will need to return the item once it arrives.", "Sure! Just go to **My Orders** and cancel, any time right up until it's delivered."]
- input: "My item arrived broken. What can I do?"
  expected: "Email us a photo of the damage within 7 days. We will send a replacement or give you a refund. You do not need to return the broken item."
  right: ["So sorry! Send a picture of the damage by email within a week and we'll replace or refund it. There's no need to ship it back.", "You can get a refund or a replacement without returning anything. Just email us a photo showing the damage within **seven days**."]
  wrong: ["Email us a photo of the damage within 7 days. We will send a replacement or give you a refund. You need to return the broken item.", "So sorry! Send a picture of the damage by email within a month and we'll replace or refund it. There's no need to ship it back."]
- input: "How do I send something back?"
  expected: "1. Start a return in My Orders.\n2. Print the prepaid label.\n3. Drop the parcel at any post office."
  right: ["Begin the return under **My Orders**, print out the prepaid label, and take the package to whichever post office suits you.", "It's simple! Any post office will accept the parcel once you've opened a return in My Orders and printed the postage-paid label."]
  wrong: ["1. Start a return in My Orders.\n2. Print the prepaid label.\n3. Drop the parcel at one of our stores.", "It's simple! Open a return under **My Orders**, print the label, and take it to any post office, where you'll pay the postage yourself."]
- input: "How do loyalty points work?"
  expected: "You earn 2 points for every dollar you spend. Every 500 points can be exchanged for a $5 voucher."
  right: ["Each dollar spent gets you two points, and five hundred points buys a five-dollar voucher.", "Glad you asked!\n- **Earn:** 2 points per $1\n- **Redeem:** a $5 voucher for each 500 points"]
  wrong: ["You earn 1 point for every 2 dollars you spend. Every 500 points can be exchanged for a $5 voucher.", "Glad you asked! Each dollar spent gets you two points, and five hundred points buys a fifty-dollar voucher."]
- input: "Do you price match?"
  expected: "Sure. We match the price of an identical item that is in stock at another retailer. Marketplace sellers and clearance sales are excluded."
  right: ["We do, when another retailer has the exact same item in stock. Clearance prices and marketplace sellers don't count.", "Yes! Apart from clearance sales and marketplace sellers, we'll meet any other retailer's price on an **identical, in-stock** product."]
  wrong: ["Sure. We match the price of an identical item that is in stock at another retailer. Marketplace sellers and clearance sales are included.", "Yes! Apart from clearance sales and marketplace sellers, we'll meet another retailer's price on any similar product, even if they've sold out."]
- input: "How long does a refund take?"
  expected: "We process refunds within 3 business days of receiving your return. Your bank may take another 5 business days to show the money."
  right: ["Once your return reaches us, we need up to three working days to process it, and your bank might need five more working days to show it.", "There are two stages:\n1. **Us:** within 3 business days of getting the return\n2. **Your bank:** possibly a further 5 business days before the money appears"]
  wrong: ["We process refunds within 5 business days of receiving your return. Your bank may take another 3 business days to show the money.", "Not long! We process it within three working days of your return reaching us, and the money always shows up at your bank instantly."]
# Project-management SaaS
- input: "How long is the free trial?"
  expected: "The free trial lasts 21 days."
  right: ["Thanks for your interest! You get three weeks to try everything at no cost. Have fun exploring!", "21 days."]
  wrong: ["The free trial lasts 12 days.", "Great question! Depending on who you ask, it could be 14, 21 or 30 days of free use."]
- input: "Which plan includes single sign-on?"
  expected: "Single sign-on is available only on the Enterprise plan."
  right: ["You'll need **Enterprise** for that. None of our other plans come with SSO.", "Hi Dana, single sign-on is exclusive to the Enterprise tier. Would you like me to put you in touch with sales?"]
  wrong: ["Single sign-on is available only on the Team plan.", "Good news! SSO comes with every plan we sell, Enterprise included, so you're all set."]
- input: "How do I export a board?"
  expected: "1. Open the board.\n2. Click **More**.\n3. Choose **Export as CSV**."
  right: ["It only takes a moment: with the board open, hit More and then pick Export as CSV. Shout if you get stuck!", "Open the board > More > Export as CSV."]
  wrong: ["1. Open the board.\n2. Click **Share**.\n3. Choose **Export as CSV**.", "Happy to help! Go into the board you want, click More, and then select Print as PDF. That's all there is to it."]
- input: "What can guests and members do with tasks?"
  expected: "Guests can only view tasks. Members can view and edit them."
  right: ["Here's the breakdown:\n\n- **Guests:** read-only access to tasks\n- **Members:** can see tasks and make changes", "Members are able to both see and edit tasks, whereas guests are limited to viewing."]
  wrong: ["Members can only view tasks. Guests can view and edit them.", "Thanks for asking! Guests get view-only access to tasks. Hope that clears things up."]
- input: "Can I get a deleted project back?"
  expected: "Yes, deleted projects can be restored from the Trash for 45 days."
  right: ["Don't panic, it's recoverable! A project sits in the Trash for 45 days after deletion, and you can restore it from there any time in that window.", "You can. Restore it from the Trash within 45 days."]
  wrong: ["Yes, deleted projects can be restored from the Trash for 45 hours.", "You can bring it back from the Trash for 45 days. Actually, scratch that: deletion is immediate and permanent."]
# Developer API
- input: "What is the API rate limit?"
  expected: "Each API key is limited to 600 requests per minute."
  right: ["The cap is **600 requests/minute** per key. If you're getting close, consider batching your calls.", "You can make up to 600 calls a minute with any one API key."]
  wrong: ["Each API key is limited to 600 requests per second.", "Sure thing! We allow 600 calls a minute for your whole organisation, shared across all keys rather than counted per key."]
- input: "How do I authenticate a request?"
  expected: "Send your key in the `X-Access-Key` header."
  right: ["Just add an `X-Access-Key` header with your key as its value:\n\n```\nX-Access-Key: YOUR_KEY\n```\n\nHappy coding!", "Put the key in the X-Access-Key request header."]
  wrong: ["Send your key in the `X-Client-Token` header.", "Authentication is an important part of any integration, and we take the security of your keys and headers very seriously."]
- input: "What happens when a webhook delivery fails?"
  expected: "We retry the delivery five times. If all retries fail, the endpoint is disabled and you are notified by email."
  right: ["A failed delivery gets 5 more attempts. Should none of those succeed, we switch the endpoint off and email you about it.", "Here's what to expect:\n1. Five retries.\n2. If every one fails, your endpoint is disabled.\n3. You receive an email notification."]
  wrong: ["We retry the delivery five times. If any retry fails, the endpoint is disabled and you are notified by email.", "No need to worry! We try again five times, and if none of those work we email you, but the endpoint stays enabled."]
- input: "Which parameter fetches the next page of results?"
  expected: "Pass the ID of the last item as `starting_after`."
  right: ["Use `starting_after`, setting it to the last item's ID from the page you just received.", "Hey! Pagination is easy here. Grab the ID of the final item and send it in the starting_after parameter. Let me know how it goes."]
  wrong: ["Pass the ID of the last item as `ending_before`.", "Easy! Take the ID of the first item on your current page and supply it as `starting_after`."]
- input: "Do sandbox keys work in production?"
  expected: "No, sandbox keys do not work in production."
  right: ["Unfortunately not. Production rejects sandbox keys, so you'll want a live one.", "They don't."]
  wrong: ["Yes, sandbox keys work in production.", "There's no need to swap anything! Your sandbox key will be accepted in production as well."]
# Insurance
- input: "What are my deductibles for collision and glass?"
  expected: "The deductible is $750 for collision and $100 for glass damage."
  right: ["| Claim | Deductible |\n|---|---|\n| Glass | $100 |\n| Collision | $750 |", "You'd pay the first $100 on a glass claim and the first $750 on a collision claim. Drive safely!"]
  wrong: ["The deductible is $100 for collision and $750 for glass damage.", "I've got that right here! For a collision, your deductible comes to $750. Anything else today?"]
- input: "Does my home policy cover floods?"
  expected: "No, flood damage is excluded from the standard home policy. You can buy flood cover as an add-on."
  right: ["I know that's a worry at this time of year. The standard policy doesn't cover flooding, but you can purchase it as an optional extra.", "Not as standard. Flood protection is sold as an add-on."]
  wrong: ["Yes, flood damage is included in the standard home policy. You don't need flood cover as an add-on.", "I'm afraid the standard home policy leaves out flooding, and we don't sell any add-on for it either."]
- input: "How soon do I have to report a theft?"
  expected: "You must report a theft within 48 hours of discovering it."
  right: ["I'm so sorry this happened. Please report it no later than 48 hours after you found out; that's a requirement.", "Within two days of noticing it."]
  wrong: ["You must report a theft within 48 days of discovering it.", "Sorry to hear that! You have 72 hours from the moment you notice the theft to tell us."]
- input: "What do I need to submit with a water damage claim?"
  expected: "You need:\n- photos of the damage\n- a plumber's report\n- a repair estimate"
  right: ["What a stressful thing to deal with. Please send us pictures of the damage, a report from a plumber and an estimate for the repairs.", "A repair estimate, damage photos and the plumber's report."]
  wrong: ["You need:\n- photos of the damage\n- a police report\n- a repair estimate", "We keep it simple! Any one of these is enough: damage photos, a plumber's report or a repair estimate."]
- input: "Who pays the garage after an approved claim?"
  expected: "The insurer pays the garage directly."
  right: ["Payment goes straight from the insurer to the garage, so there's no need to claim it back.", "The garage is paid directly by the insurer. I hope you're back on the road soon!"]
  wrong: ["The garage pays the insurer directly.", "Good question. You settle the garage's bill yourself, and the insurer reimburses you afterwards."]
# Pharmacy
- input: "When can I request a refill?"
  expected: "You can request a refill up to seven days before your medicine runs out."
  right: ["As early as a week before you're due to run out. Take care!", "Hello! Refill requests open 7 days ahead of the date your supply ends."]
  wrong: ["You can request a refill only seven days after your medicine runs out.", "Of course! Feel free to put in your request as much as three weeks before your supply ends."]
- input: "Can someone else collect my prescription?"
  expected: "Yes, another adult can collect it. They must show their own photo ID and give your date of birth."
  right: ["Absolutely. Any adult can pick it up for you, provided they bring their photo ID and can tell us your date of birth. Feel better soon!", "Yes, if they're an adult, show their own photo ID and confirm your birth date."]
  wrong: ["Yes, another adult can collect it. They must show their own photo ID or give your date of birth.", "No problem at all! An adult can come in for you. They'll need to show your photo ID and give their own date of birth."]
- input: "How should I store these eye drops?"
  expected: "Keep unopened bottles in the fridge. Once opened, store them at room temperature and discard after 28 days."
  right: ["**Before opening:** refrigerate.\n**After opening:** keep at room temperature and throw away after 28 days.", "They belong in the fridge until you open them. From then on, room temperature is right, and you should bin the bottle after four weeks."]
  wrong: ["Keep unopened bottles in the freezer. Once opened, store them at room temperature and discard after 28 days.", "Glad you checked! Sealed bottles stay at room temperature. After opening, move them to the fridge and toss them after 28 days."]
- input: "Do I need an appointment for a flu shot?"
  expected: "No, flu shots are available without an appointment."
  right: ["Nope, just walk in! We look forward to seeing you.", "There's no need to book for a flu shot."]
  wrong: ["Yes, flu shots are available only with an appointment.", "You can walk in for a flu shot. That said, we can't give you one unless you've booked an appointment first."]
- input: "What time does the pharmacy close on Sundays?"
  expected: "The pharmacy closes at 4 pm on Sundays."
  right: ["We're open until 4:00 PM on Sundays. See you then!", "Sunday closing time is 16:00."]
  wrong: ["The pharmacy closes at 6 pm on Sundays.", "Thanks for checking ahead! Our Sunday hours are designed around the needs of the community, and our pharmacists are always glad to see you."]
# HR policy
- input: "How many vacation days can I carry over, and when do they expire?"
  expected: "You can carry over up to five days. They expire on March 31."
  right: ["A maximum of 5 days rolls into the new year, and you'll need to use them by the end of March. Enjoy the break!", "Five at most, expiring 31 March."]
  wrong: ["You can carry over up to five days. They expire on May 31.", "Hi there! You're welcome to roll as many as five unused days into next year. Let me know if I can help further."]
- input: "Who approves my overtime?"
  expected: "Your line manager must approve overtime before you work it."
  right: ["You need advance sign-off from your line manager.", "That would be your line manager. Be sure to get their OK ahead of working the extra hours, as it's required."]
  wrong: ["Your line manager must approve overtime after you work it.", "Thanks for reaching out! Overtime has to be cleared in advance by the payroll department."]
- input: "Do I need a doctor's note when I'm sick?"
  expected: "A doctor's note is required for absences longer than three consecutive days."
  right: ["Sorry you're under the weather! You need one if you're out for more than three days in a row.", "Yes, once the absence goes beyond 3 consecutive days."]
  wrong: ["A doctor's note is optional for absences longer than three consecutive days.", "Get well soon! We ask for a doctor's note for every absence, even a single day."]
- input: "Where do I send questions about my payslip?"
  expected: "Email payroll@norvale.example with any payslip questions."
  right: ["Drop a line to **payroll@norvale.example** and they'll look into it for you.", "payroll@norvale.example"]
  wrong: ["Email benefits@norvale.example with any payslip questions.", "Happy to point you the right way! Write to payroll@norvale-group.example and someone will help."]
- input: "Are contractors eligible for the wellness stipend?"
  expected: "No, the stipend is only for permanent employees. Both full-time and part-time permanent staff qualify."
  right: ["I'm afraid contractors don't qualify. It's reserved for permanent staff, whether they work full or part time.", "No. Only permanent employees (full- or part-time) get it."]
  wrong: ["No, the stipend is only for temporary employees. Both full-time and part-time temporary staff qualify.", "Great news: contractors can claim it too, alongside full-time and part-time permanent staff!"]
# Air travel
- input: "How heavy can my cabin bag be?"
  expected: "Your cabin bag can weigh up to 8 kg."
  right: ["The carry-on limit is 8 kilograms (about 17.6 lb). Have a lovely flight!", "8kg max."]
  wrong: ["Your cabin bag can weigh up to 8 lb.", "Packing already? Keep your carry-on at or under 10 kilos and you'll be fine."]
- input: "When does online check-in open and close?"
  expected: "Online check-in opens 30 hours before departure. It closes 90 minutes before departure."
  right: ["You can check in online from 30 hours until an hour and a half before your flight leaves.", "- Opens: 30 hours before departure\n- Closes: 90 minutes before departure\n\nSafe travels!"]
  wrong: ["Online check-in opens 90 hours before departure. It closes 30 minutes before departure.", "Exciting that your trip is near! Online check-in becomes available 30 hours ahead of take-off."]
- input: "Can I change my Flex ticket?"
  expected: "Yes, Flex tickets can be changed with no change fee. You pay only any difference in fare."
  right: ["Plans change, we get it! There's no fee to change a Flex ticket; you'd just cover the fare difference if there is one.", "You can. No change fee applies, only a possible fare difference."]
  wrong: ["Yes, Flex tickets can be changed with a change fee. You also pay any difference in fare.", "Certainly! Flex changes carry no fee, and we'll absorb any difference in fare, so you never pay a thing."]
- input: "My bag didn't arrive. What should I do?"
  expected: "1. Report it at the baggage desk before leaving the airport.\n2. Get a reference number.\n3. Use the number to track the bag online."
  right: ["Oh no, how frustrating! Before you leave the airport, go to the baggage desk and report it. They'll give you a reference number, which lets you follow the bag online.", "File a report at the baggage desk while still at the airport, take the reference number, then track it online with that."]
  wrong: ["1. Report it at the baggage desk after leaving the airport.\n2. Get a reference number.\n3. Use the number to track the bag online.", "I'm really sorry about your bag. We know how much your belongings matter, and our baggage teams work hard every day to get things right."]
- input: "Which terminal do your Lisbon flights leave from?"
  expected: "Flights to Lisbon leave from Terminal 2."
  right: ["Head to **Terminal 2** for Lisbon. Boa viagem!", "Our Lisbon departures use terminal two."]
  wrong: ["Flights to Lisbon leave from Terminal 3.", "It might be Terminal 1, or possibly Terminal 2 or 4. One of those should have your Lisbon flight!"]
# Utilities
- input: "When is electricity cheapest on my tariff?"
  expected: "Electricity is cheapest between 11 pm and 6 am."
  right: ["Your lowest rate runs overnight, from 23:00 to 06:00, so that's a good time to charge things.", "From 11pm till 6am."]
  wrong: ["Electricity is cheapest between 6 am and 11 pm.", "Smart thinking! The hours from 11 pm to 6 am are when your power is most expensive."]
- input: "What happens if I don't send a meter reading?"
  expected: "We estimate your bill from your past usage. The bill is corrected when you next send a reading."
  right: ["No harm done. You'll get an estimated bill based on what you've used before, and we'll adjust it once your next reading comes in.", "It's estimated from previous usage, then put right at your next reading."]
  wrong: ["We estimate your bill from your neighbours' usage. The bill is corrected when you next send a reading.", "In that case we work out an estimate from your usage history. That estimate is final, even if you give us a reading later."]
- input: "How much notice do I give when moving out?"
  expected: "Give us at least two working days' notice before you move out."
  right: ["Congratulations on the move! Just let us know a minimum of 2 business days beforehand.", "Two working days or more."]
  wrong: ["Give us at least two weeks' notice before you move out.", "Best of luck in the new place! There's no need for advance notice; just tell us within two working days after you've left."]
- input: "Who is responsible for a leaking water pipe?"
  expected: "The homeowner is responsible for pipes inside the property boundary. The water company is responsible for pipes outside it."
  right: ["It depends where the leak is. Outside the property boundary, it's down to the water company; within the boundary, it falls to the homeowner.", "- **Inside the boundary:** homeowner\n- **Outside the boundary:** water company"]
  wrong: ["The water company is responsible for pipes inside the property boundary. The homeowner is responsible for pipes outside it.", "Leaks are no fun! Luckily the water company looks after all the pipes, both inside and outside your boundary."]
- input: "Is there a discount for paying by direct debit?"
  expected: "Yes, paying by direct debit saves you £6 a month."
  right: ["There is! Your monthly bill drops by £6 with direct debit, which adds up to £72 a year.", "Yes, £6 off each month."]
  wrong: ["Yes, paying by direct debit saves you £6 a year.", "Direct debit takes £6 off per month. Sorry, I misspoke: there is no discount for it at all."]
# University administration
- input: "What's the last day to drop a course without a W?"
  expected: "You can drop a course without a W until September 18."
  right: ["The deadline is **Sept 18**. Drop by then and no W goes on your record. Good luck this term!", "The 18th of September."]
  wrong: ["You can drop a course without a W until September 28.", "No stress, you have some time! As long as you drop by October 18, you won't get a W."]
- input: "How do I order an official transcript?"
  expected: "Sure. In the student portal, go to Records > Transcripts > Order Official Copy."
  right: ["Log in to the student portal, open **Records**, choose **Transcripts**, and click **Order Official Copy**.", "Hi! You can do this in the student portal under Records → Transcripts → Order Official Copy. All the best with your applications."]
  wrong: ["Sure. In the student portal, go to Finances > Documents > Order Official Copy.", "Glad to help! Sign in to the student portal, open Records, then Transcripts, and click View Unofficial Copy."]
- input: "What do I need to keep my scholarship?"
  expected: "You must keep a GPA of at least 3.2 and take at least 12 credits each semester."
  right: ["Two conditions apply, and you need both:\n1. A GPA of 3.2 or higher\n2. 12 or more credits every semester", "Stay enrolled in a minimum of twelve credits per semester and don't let your GPA fall below 3.2. You've got this!"]
  wrong: ["You must keep a GPA of at least 3.2 or take at least 12 credits each semester.", "Congrats on the award! All it takes to hold on to it is a GPA of 3.2 or better."]
- input: "Do first-year students have to live on campus?"
  expected: "Yes, first-year students must live on campus. Those living with a parent within 30 miles are exempt."
  right: ["They do, unless they live with a parent no more than 30 miles away.", "Welcome! On-campus housing is mandatory in your first year. There's an exemption if you're staying with a parent within a 30-mile radius."]
  wrong: ["No, first-year students may live on campus but don't have to. Those living with a parent within 30 miles are exempt.", "Yes, living on campus is required in year one, and there are no exemptions, even if you live with a parent nearby."]
- input: "How do I submit my thesis?"
  expected: "1. Get your supervisor's signature.\n2. Upload the PDF to the repository.\n3. Pay the binding fee."
  right: ["Nearly there! First have your supervisor sign off with their signature, next put the PDF in the repository, and finally pay the fee for binding.", "Supervisor's signature, then upload the PDF to the repository, then pay the binding fee."]
  wrong: ["1. Pay the binding fee.\n2. Upload the PDF to the repository.\n3. Get your supervisor's signature.", "Congratulations on finishing! Start with the dean's signature, then upload your PDF to the repository and pay for binding."]
# Retail banking
- input: "What's the daily ATM withdrawal limit?"
  expected: "You can withdraw up to $800 a day from ATMs."
  right: ["ATM withdrawals are capped at $800 per day. Is there anything else I can do for you?", "Eight hundred dollars daily."]
  wrong: ["You can withdraw up to $800 a week from ATMs.", "Thanks for banking with us! Cash machines will let you take out as much as $300 each day."]
- input: "I lost my card. What should I do?"
  expected: "Freeze the card in the app right away. Then order a replacement, which arrives in five business days."
  right: ["That's stressful, but easy to sort out. Open the app and freeze the card immediately, then request a new one. It'll be with you in 5 business days.", "1. **Freeze** it in the app now.\n2. **Order** a replacement (delivery takes five working days)."]
  wrong: ["Unfreeze the card in the app right away. Then order a replacement, which arrives in five business days.", "I'm sorry to hear that! Freeze it in the app straight away and ask for a new one, which will turn up tomorrow."]
- input: "How do I avoid the monthly account fee?"
  expected: "The fee is waived if your balance stays above $1,500."
  right: ["Keep more than $1500 in the account and you won't be charged.", "Nobody likes fees! As long as your balance remains over $1,500, we waive it."]
  wrong: ["The fee is waived if your balance stays below $1,500.", "Good question! Monthly fees help us maintain your account, and many customers like to keep an eye on their balance."]
- input: "Can I cancel a wire transfer after it's sent?"
  expected: "No, a wire transfer cannot be cancelled once it has been sent."
  right: ["I wish I had better news, but wires are final after they go out.", "Unfortunately, cancelling isn't possible once the wire has been sent."]
  wrong: ["Yes, a wire transfer can be cancelled once it has been sent.", "Sent wires can't be cancelled. But don't worry, you can cancel a sent wire any time from the app."]
- input: "Do both holders need to sign to close a joint account?"
  expected: "Yes, both account holders must sign the closure form."
  right: ["That's right, the closure form needs a signature from each of you.", "Yes, both have to sign it."]
  wrong: ["No, either account holder may sign the closure form.", "Thanks for asking! A signature from just the primary holder on the closure form will do."]
# Online shopping
- input: "What is your return policy?"
  expected: "You can return unworn items within 60 days of delivery. Sale items cannot be returned."
  right: ["Not quite right? Anything unworn can come back to us up to 60 days after it was delivered, except for sale items, which are final.", "**Returns**\n- 60 days from delivery\n- Must be unworn\n- No returns on sale items"]
  wrong: ["You can return unworn items within 60 days of ordering. Sale items cannot be returned.", "We want you to love it! Send back anything unworn within 60 days of delivery, sale items included."]
- input: "When is shipping free?"
  expected: "Standard shipping is free on orders over €45."
  right: ["Spend more than 45 euros and standard delivery is on us. Happy shopping! 🛍️", "Orders above €45 get free standard shipping."]
  wrong: ["Express shipping is free on orders over €45.", "You're in luck! We cover standard delivery whenever your basket tops €54."]
- input: "Where can I track my order?"
  expected: "Track your order at https://shop.fernly.example/track."
  right: ["You can follow your parcel here: [order tracking](https://shop.fernly.example/track). Hope it arrives soon!", "Go to https://shop.fernly.example/track"]
  wrong: ["Track your order at https://shop.fernly.example/returns.", "I bet you can't wait! Pop over to https://parcels.fernly.example/status to see where it is."]
- input: "Which payment methods do you take?"
  expected: "We accept:\n- Visa\n- Mastercard\n- PayPal\n- gift cards"
  right: ["You can pay with PayPal, a gift card, Visa or Mastercard, whichever suits you best.", "Visa, Mastercard, PayPal and gift cards are all welcome at checkout!"]
  wrong: ["We accept:\n- Visa\n- American Express\n- PayPal\n- gift cards", "Paying is easy! We take Visa and Mastercard."]
- input: "Can I change my delivery address?"
  expected: "Yes, you can change the address until the order ships."
  right: ["Sure you can, as long as the order hasn't been dispatched yet.", "No problem! Address changes are possible right up to the point we ship it."]
  wrong: ["Yes, you can change the address after the order ships.", "Of course! You can update it at any time up to the day of delivery, even when it has already shipped."]
# Mobile and broadband
- input: "What happens when I use up my data?"
  expected: "Your speed drops to 256 kbps until the next billing cycle. There are no extra charges."
  right: ["You stay connected and won't pay anything more, but we slow you to 256 kbps until your new billing cycle starts.", "Throttled to 256 kbps until the next cycle, at no extra cost."]
  wrong: ["Your speed drops to 256 Mbps until the next billing cycle. There are no extra charges.", "You'll stay online! We reduce your speed to 256 kbps until the next cycle and add a small overage charge to your bill."]
- input: "How do I factory reset the router?"
  expected: "Hold the Reset button for 15 seconds while the router is on."
  right: ["With the router powered on, press and hold **Reset** for fifteen seconds. Bear in mind that a factory reset wipes your custom settings.", "Leave it switched on and keep Reset pressed for 15 s."]
  wrong: ["Hold the Reset button for 15 seconds while the router is off.", "Let's get you sorted! Keep the router on and hold down the WPS button for 15 seconds."]
- input: "Can I keep my number if I switch to you?"
  expected: "Yes, you can keep your number. Get a transfer code from your old provider and give it to us."
  right: ["Welcome aboard! Your number can come with you. Ask your current provider for a transfer code, then pass it on to us.", "Yes. Just send us the transfer code your old provider gives you."]
  wrong: ["Yes, you can keep your number. Get a transfer code from us and give it to your old provider.", "We'd be thrilled to have you! Switching is really popular, and we know how attached people get to their numbers."]
- input: "Where is roaming included?"
  expected: "Roaming is included in Canada and Mexico."
  right: ["You can use your plan in both Mexico and Canada at no extra cost. Enjoy your trip!", "Canada and Mexico."]
  wrong: ["Roaming is included in Canada and Brazil.", "Going somewhere nice? Roaming is included in Canada, but not in Mexico."]
- input: "What does a blinking orange light on the modem mean?"
  expected: "A blinking orange light means the modem is installing an update. Do not unplug it."
  right: ["Nothing to worry about, it's just updating. Please leave it plugged in.", "Flashing orange = update being installed, so don't disconnect the power."]
  wrong: ["A blinking orange light means the modem is installing an update. Unplug it.", "Hmm, that could be an update, overheating, or a lost signal. It's hard to say which."]
# Workplace IT
- input: "What are the password requirements?"
  expected: "Passwords must have:\n- at least 14 characters\n- at least one number\n- at least one symbol"
  right: ["Make it 14 characters or longer, and include both a digit and a symbol.", "Hi! Your password needs a minimum of fourteen characters, with one or more numbers and one or more symbols. Stay secure!"]
  wrong: ["Passwords must have:\n- at most 14 characters\n- at least one number\n- at least one symbol", "Sure! Go for 14 characters or more. Numbers and symbols are nice to have but not required."]
- input: "Which command refreshes my certificates?"
  expected: "Run `corpctl cert renew` in a terminal."
  right: ["Open a terminal and enter:\n\n```sh\ncorpctl cert renew\n```", "The command you're after is `corpctl cert renew`. Ping me if it throws an error."]
  wrong: ["Run `corpctl cert revoke` in a terminal.", "Quick fix! Fire up your terminal and type `corpctl key sync`, and you'll be good to go."]
- input: "Do I need the VPN to use email and the intranet?"
  expected: "Email works without the VPN. The intranet requires it."
  right: ["Only for the intranet. You can get to your email without connecting.", "For email, no. For the intranet, yes, you'll have to be on the VPN."]
  wrong: ["The intranet works without the VPN. Email requires it.", "Good question! Both email and the intranet need you to be connected to the VPN."]
- input: "My account is locked. How long do I have to wait?"
  expected: "The account unlocks automatically after 30 minutes."
  right: ["Ugh, lockouts are annoying. Give it half an hour and it will unlock by itself.", "30 minutes, then it unlocks on its own."]
  wrong: ["The account unlocks automatically after 3 minutes.", "It unlocks by itself in 30 minutes. Correction: it never unlocks automatically, and an admin has to do it."]
- input: "How do I move my authenticator to a new phone?"
  expected: "First add the new phone on the Security page. Then test a sign-in. Finally, remove the old phone."
  right: ["1. Register your new phone on the **Security** page.\n2. Try signing in to check that it works.\n3. Remove the old phone.", "Enjoy the new phone! Add it on the Security page, do a test login, and only then take the old one off."]
  wrong: ["First remove the old phone on the Security page. Then test a sign-in. Finally, add the new phone.", "Easy enough! Begin by deleting your old phone, then add the new one on the Security page and try a sign-in."]
# Hotels
- input: "What time are check-in and check-out?"
  expected: "Check-in is from 3 pm and check-out is by 11 am."
  right: ["Dear guest, your room is ready from 3:00 p.m., and we ask that you depart by 11:00 a.m. Kind regards, Reception", "In from 15:00, out by 11:00."]
  wrong: ["Check-in is from 11 am and check-out is by 3 pm.", "We can't wait to host you! You're welcome to check in any time from 3 pm."]
- input: "Can I bring my dog?"
  expected: "Yes, dogs under 20 kg are welcome. The fee is $35 per stay."
  right: ["We'd love to meet your pup! Dogs weighing less than 20 kg can stay for a one-off $35 for the whole visit.", "Yes, if it's under 20 kg. It costs $35 a stay."]
  wrong: ["Yes, dogs under 20 kg are welcome. The fee is $35 per night.", "Absolutely, we welcome dogs of any size, for just $35 per stay!"]
- input: "Is breakfast included?"
  expected: "Breakfast is included only with suite bookings."
  right: ["It is if you've booked a suite. Other room types don't come with breakfast.", "Only for guests in suites."]
  wrong: ["Breakfast is included with all bookings.", "Our breakfast is a real highlight, with fresh pastries and local coffee. Guests rave about it!"]
- input: "What's the cancellation policy?"
  expected: "Cancellation is free until 72 hours before arrival. After that, you are charged for the first night."
  right: ["You can cancel at no cost up to three days before you arrive. Any later and we bill the first night.", "**72+ hours before arrival:** free\n**Less than 72 hours:** first night is charged"]
  wrong: ["Cancellation is free until 72 hours before arrival. After that, you are charged for the whole stay.", "We understand that plans shift. Cancel up to 24 hours before arrival for free; later than that, the first night is payable."]
- input: "Where does the airport shuttle pick up?"
  expected: "The shuttle picks up outside the north exit of the arrivals hall."
  right: ["Leave arrivals by the north exit and you'll find the shuttle stop just outside. See you soon!", "Outside the arrivals hall's north exit."]
  wrong: ["The shuttle picks up outside the south exit of the arrivals hall.", "Welcome to town! Make your way up to the departures hall, and the shuttle will meet you outside its north exit."]
# City services
- input: "When are recycling and garden waste collected?"
  expected: "Recycling is collected on Tuesdays and garden waste on Fridays."
  right: ["Put your garden waste out for Friday and your recycling for Tuesday. Thanks for sorting!", "- Recycling: Tuesday\n- Garden waste: Friday"]
  wrong: ["Recycling is collected on Fridays and garden waste on Tuesdays.", "Hello, neighbour! We come for recycling on Tuesdays, and for garden waste on Thursdays."]
- input: "Do I need a permit to build a fence?"
  expected: "You need a permit only if the fence is taller than 2 metres."
  right: ["Not unless it's over two metres high. Good luck with the build!", "For fences up to 2 m, no. Anything taller does need a permit."]
  wrong: ["You need a permit only if the fence is taller than 2 feet.", "Thanks for checking first! Every new fence needs a permit, whether or not it's over 2 metres."]
- input: "How do I get a resident parking permit?"
  expected: "1. Fill in form RP-4.\n2. Attach proof of address.\n3. Pay the $40 fee."
  right: ["Complete form RP-4, include something that proves your address, and then pay $40. That's it!", "Here's how:\n\n* Fill out **RP-4**\n* Add your proof of address\n* Pay the fee (**$40**)"]
  wrong: ["1. Fill in form RP-7.\n2. Attach proof of address.\n3. Pay the $40 fee.", "It's straightforward! Complete form RP-4, attach proof of income, and pay the $40 fee."]
- input: "How many times can I renew a library book?"
  expected: "You can renew a book twice, unless someone else has reserved it."
  right: ["Up to two times, provided no other reader has a hold on it. Happy reading!", "Twice, as long as nobody else has reserved it."]
  wrong: ["You can renew a book twice, even if someone else has reserved it.", "Enjoying it? I think it's two renewals, or maybe three, or it could be unlimited if nobody has reserved it."]
- input: "Can I appeal a parking ticket?"
  expected: "Yes, you can appeal in writing within 28 days. The fine is put on hold while the appeal is reviewed."
  right: ["Getting a ticket is never fun. You have 28 days to send a written appeal, and the fine is paused while we consider it.", "You can: write to us within four weeks. The fine is frozen during the review."]
  wrong: ["Yes, you can appeal by phone within 28 days. The fine is put on hold while the appeal is reviewed.", "You certainly can! Appeal in writing within 28 days, but note that the fine isn't paused and must be paid during the review."]
