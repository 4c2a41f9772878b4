# Mobile phone carrier
- input: "How long does it take to move my number over to you?"
  expected: "Number transfers are completed within two business days."
  right: ["Within 2 business days.", "Glad you're joining us! We'll have your number moved across in no more than two working days."]
  wrong: ["Number transfers are completed within two business weeks.", "Welcome aboard! Bringing a number across takes a minimum of two working days, and often longer."]
- input: "How much hotspot data comes with the Horizon plan?"
  expected: "The Horizon plan includes 25 GB of hotspot data per month."
  right: ["On Horizon you can use **25 GB** for hotspot each month. Anything else I can check?", "You get twenty-five gigabytes a month for tethering."]
  wrong: ["The Horizon plan includes 25 MB of hotspot data per month.", "Good question! With Horizon, you have **25 GB** to use on hotspot every week."]
- input: "Does unused data carry over?"
  expected: "No, unused data expires at the end of each billing cycle."
  right: ["I'm afraid it doesn't. Whatever you have left is lost when the billing cycle ends.", "Leftover data won't roll over; it expires as each billing cycle closes."]
  wrong: ["No, unused data expires at the end of each billing cycle. Anything left is added to the next cycle's allowance.", "Happily, whatever you haven't used when your billing cycle ends stays on your account for the next one."]
- input: "My phone was stolen. What should I do?"
  expected: "Suspend your line in the app straight away. Then file a police report and send us the reference number within 48 hours."
  right: ["Sorry to hear that! First, use the app to suspend your line immediately. Next, report the theft to the police and get the reference number to us within forty-eight hours.", "- **Right now:** suspend the line in the app\n- **Then:** make a police report\n- **Within 48 hours:** send us its reference number"]
  wrong: ["Suspend your line in the app straight away.", "So sorry! Open the app and suspend the line at once. After that, go to the police, and make sure we have the report's reference number within 48 days."]
- input: "What does roaming in Japan cost?"
  expected: "Roaming in Japan costs $8 per day."
  right: ["It's eight dollars a day. Enjoy the trip!", "While you're in Japan, we charge a daily roaming fee of $8."]
  wrong: ["Roaming in Japan costs $8 per hour.", "Enjoy the trip! Using your phone in Japan might be $5, $8 or $12 a day, I can't be sure which."]
- input: "Can I get my phone unlocked?"
  expected: "Yes. The phone must be fully paid off and active on our network for at least 60 days. Unlocking is free."
  right: ["You can, at no charge, once you've finished paying for the phone and it has been active with us for 60 days or more.", "Of course! There are two requirements:\n- No balance left on the device\n- A minimum of sixty days active on our network\n\nWe don't charge for the unlock."]
  wrong: ["Yes. The phone must be fully paid off and active on our network for at most 60 days. Unlocking is free.", "Of course! We'll unlock it for free after 60 days on our network, even if you still owe money on the phone."]
- input: "How do I set up an eSIM?"
  expected: "1. Connect to Wi-Fi.\n2. Scan the QR code in your welcome email.\n3. Restart your phone."
  right: ["Get on Wi-Fi first, then scan the QR code from your welcome email, and finish by restarting the phone.", "It's easy! Once you're connected to **Wi-Fi**, open the welcome email and scan its **QR code**. After that, **reboot** your phone."]
  wrong: ["1. Disconnect from Wi-Fi.\n2. Scan the QR code in your welcome email.\n3. Restart your phone.", "It's easy! Join a Wi-Fi network, scan the QR code printed on your paper bill, then reboot the phone."]
- input: "What number do I dial for voicemail?"
  expected: "Dial 171 from your mobile to reach voicemail."
  right: ["171, from your mobile.", "To hear your messages, just call **171** on your mobile phone."]
  wrong: ["Dial 117 from your mobile to reach voicemail.", "Thanks for asking! Voicemail is a handy way to catch missed calls, and there's a short number to dial from your mobile."]
- input: "When is the autopay payment taken?"
  expected: "Autopay charges your card three days before the due date."
  right: ["We take the payment from your card 3 days ahead of the date it's due.", "Three days before your bill's due date. That's when you'll see the charge on your card."]
  wrong: ["Autopay charges your card three days after the due date.", "Hi there! With autopay switched on, we bill your card on the due date itself."]
- input: "What happens when I use up my high-speed data?"
  expected: "Your speed drops to 512 kbps until the next billing cycle. There are no overage charges. You can buy an extra 5 GB for $10."
  right: ["You won't be charged for going over, but we slow you to 512 kbps until your new cycle starts. If you'd like more, $10 buys another 5 GB.", "| Item | Detail |\n|---|---|\n| Speed | 512 kbps until the next billing cycle |\n| Overage charges | None |\n| Optional top-up | 5 GB for $10 |"]
  wrong: ["Your speed drops to 512 kbps until the next billing cycle. There are no overage charges. You can buy an extra 10 GB for $5.", "We'll slow you to 512 kbps until the new cycle begins, and overage fees will be added to your bill. Another 5 GB is available for $10 if you want it!"]
- input: "How many lines can I have on a family account?"
  expected: "A family account can have up to six lines."
  right: ["Six at most.", "There's room for a maximum of 6 lines on one family account. Would you like to add one?"]
  wrong: ["A family account must have at least six lines.", "There's plenty of room! You can put as many as eight lines on one family account."]
- input: "Who can change the plan on a shared account?"
  expected: "Only the account owner can change the plan. Other members can view their own usage but cannot see the bill."
  right: ["Plan changes are reserved for the account owner. Everyone else can check their own usage, though the bill is hidden from them.", "The owner, and nobody else. Other members have access to their own usage but not to the bill."]
  wrong: ["Only the account owner can change the plan. Other members can view the bill but cannot see their own usage.", "Anyone on the account is welcome to switch the plan! Members other than the owner can check their own usage, though not the bill."]
- input: "Which plan includes calls to Mexico?"
  expected: "Calls to Mexico are included only in the Summit plan."
  right: ["Just Summit.", "You'll want **Summit**, as it's our one plan with calls to Mexico included."]
  wrong: ["Calls to Mexico are included only in the Horizon plan.", "Good news! Every plan we sell, Summit among them, comes with calling to Mexico."]
- input: "Can I return a phone I just bought?"
  expected: "Sure. Return it within 21 days in its original box. A $30 restocking fee applies."
  right: ["Yes, you have twenty-one days to bring it back in the box it came in, and there's a thirty-dollar restocking charge.", "No problem! We charge $30 for restocking, and the phone needs to be back with us in its original box within three weeks."]
  wrong: ["Sure. Return it within 21 days in its original box. No restocking fee applies.", "No problem! Pop it in the box it came in and get it to us within 12 days. We do charge $30 for restocking."]
- input: "How long is prepaid credit valid?"
  expected: "Prepaid credit is valid for 90 days from your last top-up."
  right: ["Ninety days, counted from the most recent top-up.", "Your balance lasts 90 days after you last topped up. Let me know if you need anything else!"]
  wrong: ["Prepaid credit is valid for 90 days from your first top-up.", "Sorry, I couldn't load how many days your prepaid credit is valid from your last top-up. Please try again."]

# Car and home insurance
- input: "What's the deductible for a windshield replacement?"
  expected: "The deductible for a windshield replacement is $75."
  right: ["Seventy-five dollars.", "If your windshield needs replacing, you'll pay a **$75** deductible. Sorry about the damage!"]
  wrong: ["The deductible for a windshield replacement is $750.", "Sorry about the damage! You'd pay a $75 deductible for a new windshield. That said, windshield replacements have no deductible at all."]
- input: "Does my home policy cover floods?"
  expected: "No, flood damage is not covered by the standard home policy. You can add flood cover for $18 a month. It starts 30 days after purchase."
  right: ["Floods are excluded from the standard policy, but an add-on is available at $18 monthly and takes effect thirty days after you buy it.", "Not as standard, unfortunately. For eighteen dollars per month you can add flood protection, which begins after a 30-day wait from purchase."]
  wrong: ["No, flood damage is not covered by the standard home policy. You can add flood cover for $18 a year. It starts 30 days after purchase.", "Not as standard, unfortunately. For $18 monthly you can add flood protection, and you're covered the moment you buy it."]
- input: "How soon must I report an accident?"
  expected: "You must report an accident within 72 hours."
  right: ["Please let us know no later than 72 hours after it happens. I hope everyone's okay.", "Within three days (72 hours)."]
  wrong: ["You must report an accident after 72 hours.", "I hope everyone's okay. You've got a full week to tell us about the accident."]
- input: "Do I get a rental car while mine is being repaired?"
  expected: "You get a rental car for up to 14 days if you use an approved repair shop."
  right: ["Yes, provided the work is done at an approved shop. The rental lasts a maximum of two weeks.", "Choose one of our approved repair shops and we'll give you a rental for as long as fourteen days."]
  wrong: ["You get a rental car for up to 14 days.", "You do! Take the car to any repair shop, approved or not, and we'll provide a rental for up to two weeks."]
- input: "What do I need for a burglary claim?"
  expected: "Please send:\n- The police report\n- A list of stolen items\n- Photos of the damage"
  right: ["We'll need photos of the damage, a list of what was taken, and the police report.", "I'm sorry this happened. To get started, send us three things: your **police report**, an **inventory of the stolen items** and **pictures of the damage**."]
  wrong: ["Please send:\n- A list of stolen items\n- Photos of the damage", "I'm sorry this happened. Just send pictures of the damage and a list of what was taken. We don't need the police report."]
- input: "How old does an additional driver have to be?"
  expected: "Additional drivers must be at least 21 years old."
  right: ["21 or older.", "We can add anyone who has reached the age of twenty-one, but nobody younger."]
  wrong: ["Additional drivers must be at least 25 years old.", "Happy to help! Anyone you add to the policy has to be younger than 21."]
- input: "Can I cancel my policy early?"
  expected: "Yes. Cancelling is free in the first 14 days. After that, we charge $45 and refund the unused premium."
  right: ["You can. There's no fee during the first two weeks; later on it costs $45, and you get the unused premium back.", "Certainly:\n- **First 14 days:** free\n- **Later:** $45 fee, with your unused premium refunded"]
  wrong: ["Yes. Cancelling is free in the first 14 days. After that, we charge $45 and keep the unused premium.", "You can! It costs $45 during the first two weeks, and after that it's free and you get your unused premium back."]
- input: "What's the limit for jewelry on my home policy?"
  expected: "Jewelry is covered up to $2,500 per item."
  right: ["Each piece is insured for a maximum of $2,500.", "We cover up to twenty-five hundred dollars for every individual item of jewelry."]
  wrong: ["Jewelry is covered up to $2,500 in total.", "Great question! Each piece you own is protected for as much as $5,200."]
- input: "Who pays the repair shop?"
  expected: "We pay the repair shop directly. You pay the deductible to the shop when you collect the car."
  right: ["The shop gets its payment straight from us, and you hand them your deductible at pickup.", "We settle up with the garage directly. Your part is the deductible, which you pay them when you pick up your car."]
  wrong: ["You pay the repair shop directly. We pay the deductible to the shop when you collect the car.", "We settle up with the garage directly. Your part is the deductible, which you must pay them when you first drop the car off."]
- input: "Am I covered for food delivery driving?"
  expected: "No, personal car policies do not cover paid delivery work."
  right: ["Unfortunately, delivering for pay is excluded from a personal car policy.", "You aren't. Paid deliveries fall outside your personal auto cover."]
  wrong: ["Yes, personal car policies do cover paid delivery work.", "Thanks for checking! Your personal car policy may cover paid deliveries, or it may exclude them, or it may cover just some."]
- input: "How far will roadside assistance tow me?"
  expected: "Roadside assistance includes towing for up to 40 miles."
  right: ["Up to forty miles.", "If you break down, a tow of as much as **40 miles** is included. Drive safely!"]
  wrong: ["Roadside assistance includes towing for up to 40 kilometers.", "If you break down, we'll tow you as far as **fourteen miles** and no further. Drive safely!"]
- input: "Is my house covered if I'm away for a long time?"
  expected: "Your home stays covered if it is empty for up to 45 days. For longer absences, tell us before you leave and turn off the water."
  right: ["An empty home is covered for as long as 45 days. Going for longer? Shut off the water and notify us ahead of your departure.", "You're fine for up to forty-five days away. Beyond that, we need to hear from you before you go, and the water has to be turned off."]
  wrong: ["Your home stays covered if it is empty for up to 45 days. For longer absences, tell us after you return and turn off the water.", "You're fine for up to forty-five days away. For a longer trip, let us know before you go and be sure to leave the water on."]
- input: "Is there a discount for bundling?"
  expected: "Bundling car and home insurance saves you 12% on both policies."
  right: ["There is! Insure your home and car together and each policy is twelve percent cheaper.", "Yes: 12% off both your car and home policies when you combine them."]
  wrong: ["Bundling car and home insurance saves you $12 on both policies.", "There is! Insure both with us and we'll take 12% off the car policy, while the home policy stays at full price."]
- input: "How does renewal work?"
  expected: "Your policy renews automatically each year. We email the new price 28 days before renewal. You can opt out in the online portal."
  right: ["It auto-renews annually unless you opt out through the online portal. Expect an email with the new price four weeks beforehand.", "Twenty-eight days ahead of renewal, you'll get the new price by email. The policy then rolls over by itself every year, though you can turn that off in the online portal."]
  wrong: ["Your policy renews automatically each month. We email the new price 28 days before renewal. You can opt out in the online portal.", "It rolls over by itself every year, and we email your new price 28 days in advance. The only way to opt out is by posting us a letter."]
- input: "When will my claim be paid?"
  expected: "Claims are paid within five business days of approval."
  right: ["Once it's approved, you'll be paid in five working days or less.", "Within 5 business days after we approve it."]
  wrong: ["Claims are paid within five business days of submission.", "I know waiting is hard! Claims are paid following approval, and our team works on them throughout the business day."]

# Hotel chain
- input: "What time is check-in?"
  expected: "Check-in starts at 3 p.m."
  right: ["From 15:00 onward.", "You're welcome to check in from three in the afternoon. We look forward to seeing you!"]
  wrong: ["Check-in ends at 3 p.m.", "We look forward to seeing you! You're welcome to check in from one in the afternoon."]
- input: "Can I bring my dog?"
  expected: "Yes. Dogs up to 20 kg are welcome for $35 per stay. They are not allowed in the restaurant."
  right: ["We'd love to meet your dog, as long as it weighs 20 kg or less. The fee is $35 for the whole stay, and the restaurant is off limits to dogs.", "You can!\n- Maximum weight: 20 kg\n- Fee: $35 a stay\n- No dogs in the restaurant"]
  wrong: ["Yes. Dogs up to 20 kg are welcome for $35 per night. They are not allowed in the restaurant.", "We'd love to meet your dog! It's $35 a stay for dogs of 20 kg or less, and they can join you in the restaurant too."]
- input: "When is breakfast on weekends?"
  expected: "Weekend breakfast is served from 7:30 to 11:00 a.m."
  right: ["On Saturdays and Sundays, you can have breakfast between 7:30 and 11 in the morning.", "7:30–11 a.m."]
  wrong: ["Weekend breakfast is served from 7:30 to 10:00 a.m.", "On Saturdays and Sundays, join us any time between half past six and eleven in the morning. Enjoy!"]
- input: "What's your cancellation policy?"
  expected: "Flexible bookings can be cancelled free until 24 hours before arrival. Saver bookings are non-refundable."
  right: ["| Rate | Cancellation |\n|---|---|\n| Flexible | Free until 24 hours before arrival |\n| Saver | No refund |", "There are no refunds on Saver. With Flexible, you pay nothing if you cancel at least 24 hours ahead of arrival."]
  wrong: ["Saver bookings can be cancelled free until 24 hours before arrival. Flexible bookings are non-refundable.", "Plans change, we understand! Both Flexible and Saver bookings get a full refund if you cancel 24 hours ahead of arrival."]
- input: "How much is valet parking?"
  expected: "Valet parking costs $42 per night."
  right: ["Forty-two dollars a night.", "Our valets will gladly park your car for a nightly charge of **$42**."]
  wrong: ["Valet parking costs $24 per night.", "Our valets will gladly look after your car for a single charge of $42, however many nights you stay."]
- input: "Who gets free late checkout?"
  expected: "Platinum members get free late checkout until 2 p.m."
  right: ["That's a Platinum perk: those members can stay until two in the afternoon at no charge.", "Platinum members do, until 2 p.m."]
  wrong: ["Silver members get free late checkout until 2 p.m.", "That's a Platinum perk! Those members can keep the room until four in the afternoon at no charge."]
- input: "How do I use the mobile key?"
  expected: "1. Check in through our app.\n2. Turn on Bluetooth.\n3. Hold your phone against the door lock."
  right: ["After checking in on the app, enable Bluetooth and touch your phone to the lock on your door.", "Happy to help! Start with app check-in. Then make sure **Bluetooth** is on, and hold the phone up against the lock."]
  wrong: ["1. Check in through our app.\n2. Turn off Bluetooth.\n3. Hold your phone against the door lock.", "Happy to help! The mobile key is a feature of our app that lets your phone work with the door lock, and guests love it."]
- input: "Can my kids use the pool?"
  expected: "Children under 14 may use the pool only when accompanied by an adult."
  right: ["They can, but any child younger than fourteen needs an adult with them.", "Yes! Just note that under-14s must be accompanied by a grown-up at the pool."]
  wrong: ["Children under 14 may use the pool even when not accompanied by an adult.", "Sorry, the pool is closed to anyone younger than fourteen, whether or not an adult comes along."]
- input: "Do you have an airport shuttle?"
  expected: "Yes. The free shuttle leaves Terminal 2 every 30 minutes. It runs from 5 a.m. to midnight."
  right: ["We do, and it's complimentary. Catch it at Terminal 2 every half hour between 5 a.m. and midnight.", "From five in the morning until midnight, a shuttle departs Terminal 2 at 30-minute intervals. There's no charge. Safe travels!"]
  wrong: ["Yes. The free shuttle leaves Terminal 3 every 30 minutes. It runs from 5 a.m. to midnight.", "We do, and it's complimentary! Catch it at Terminal 2 once an hour between 5 a.m. and midnight."]
- input: "Do my loyalty points expire?"
  expected: "Points expire after 18 months without a stay."
  right: ["They do if you go a year and a half without staying with us.", "Yes, you lose your points once eighteen months pass with no stay."]
  wrong: ["Points expire after 18 months without a stay. Points never expire.", "They do, I'm afraid. You lose them eighteen months after earning them, no matter how often you stay."]
- input: "Why is there a hold on my card?"
  expected: "We place a $100 hold at check-in to cover incidentals. It is released within seven days of checkout."
  right: ["That's the $100 we reserve for incidentals when you check in. We'll lift it no more than a week after you check out.", "Nothing to worry about! It's a hundred-dollar incidentals hold placed at check-in, and it comes off within 7 days of checkout."]
  wrong: ["We place a $100 hold at check-in to cover incidentals. It is released within seven hours of checkout.", "Nothing to worry about! We reserve $200 for incidentals when you check in and lift it within a week of checkout."]
- input: "Where is the gym?"
  expected: "The gym is on the fourth floor, next to the spa."
  right: ["Head up to floor 4 and you'll find it beside the spa.", "4th floor, right by the spa. Have a good workout!"]
  wrong: ["The gym is on the fifth floor, next to the spa.", "You'll find it near the spa, on the second, fourth or maybe sixth floor. Have a good workout!"]
- input: "Can I leave my luggage after checkout?"
  expected: "Sure. The concierge will store your bags for free until 9 p.m. on the day you check out."
  right: ["Of course! Leave them with the concierge at no cost, up to nine in the evening on your checkout day.", "Yes, free storage is available from the concierge until 21:00 that same day."]
  wrong: ["Sure. The concierge will store your bags for free until 9 p.m. on the day after you check out.", "Of course! For a small fee, the concierge will look after them until nine that evening."]
- input: "How many rooms do I need for a group rate?"
  expected: "Group rates apply to bookings of ten or more rooms."
  right: ["At least 10.", "Book a minimum of ten rooms and you qualify for our group pricing."]
  wrong: ["Group rates apply to bookings of ten or fewer rooms.", "We love hosting groups! You qualify once you reserve a dozen rooms, which is the minimum."]
- input: "Can I smoke on my balcony?"
  expected: "No, smoking is not permitted on balconies."
  right: ["Sorry, our balconies are smoke-free.", "I'm afraid you can't smoke out on the balcony. Thanks for understanding!"]
  wrong: ["Yes, smoking is permitted on balconies.", "The room itself is smoke-free, but feel free to light up out on the balcony."]

# University office
- input: "When is the last day to drop a course?"
  expected: "The last day to drop a course is Friday, October 9."
  right: ["Friday the 9th of October.", "You have until **Friday, Oct 9** to drop a class. Good luck this term!"]
  wrong: ["The last day to drop a course is Friday, October 16.", "You have until **Friday the 9th of November** to drop a class. Good luck this term!"]
- input: "How do I get an official transcript?"
  expected: "Order it through the student portal. Digital copies are free, and paper copies cost $12 each."
  right: ["Place your order in the student portal. You'll pay $12 per paper copy and nothing for a digital one.", "Request it on the student portal:\n- **Digital:** no charge\n- **Paper:** twelve dollars a copy"]
  wrong: ["Order it through the student portal. Paper copies are free, and digital copies cost $12 each.", "Just head to the student portal and place an order. It's $12 a copy, whether you go for digital or paper."]
- input: "What GPA do I need to keep my scholarship?"
  expected: "You need a cumulative GPA of at least 3.2 to keep your scholarship."
  right: ["A cumulative 3.2 or higher.", "Your scholarship continues as long as your cumulative GPA doesn't fall below 3.2."]
  wrong: ["You need a cumulative GPA of at least 2.3 to keep your scholarship.", "Good thing you checked! Keep your cumulative GPA under 3.2 and the scholarship stays yours."]
- input: "How many credits count as full-time?"
  expected: "Full-time undergraduates take at least 12 credits per semester."
  right: ["For undergrads, it's twelve or more credits each semester.", "As an undergraduate, you're full-time with a minimum of **12 credits** a semester."]
  wrong: ["Full-time undergraduates take at least 12 credits per year.", "As an undergraduate, you count as full-time once you carry twelve courses in a semester."]
- input: "How do I change my major?"
  expected: "1. Meet with your academic advisor.\n2. Get the new department's chair to sign the change form.\n3. Submit the form to the registrar."
  right: ["See your academic advisor first. Then have the change form signed by the chair of the department you're joining, and hand it in to the registrar.", "Exciting! Begin with an academic advisor meeting, collect your new department chair's signature on the change form, and finally send it to the registrar."]
  wrong: ["1. Meet with your academic advisor.\n2. Get the registrar to sign the change form.\n3. Submit the form to the new department's chair.", "Exciting! See your academic advisor, then hand the change form to the registrar. No one needs to sign it."]
- input: "I lost my student ID. Where can I get a new one?"
  expected: "Replacement IDs are issued in Alder Hall for $20."
  right: ["Stop by Alder Hall, where a new card will cost you twenty dollars.", "Alder Hall. The replacement fee is $20."]
  wrong: ["Replacement IDs are issued in Birch Hall for $20.", "It happens to everyone! Stop by Alder Hall and they'll make you a new card free of charge."]
- input: "Can I pay tuition in installments?"
  expected: "Yes. You can split tuition into four monthly payments. There is a $40 setup fee, but no interest."
  right: ["You can pay in 4 interest-free monthly installments, with a forty-dollar fee to set it up.", "Absolutely! Setting up the plan costs $40. You then pay once a month for four months, and we don't charge interest."]
  wrong: ["Yes. You can split tuition into four weekly payments. There is a $40 setup fee, but no interest.", "Absolutely! Spread it across four monthly payments. It's $40 to set up, and interest is added to each one."]
- input: "Can first-year students park on campus?"
  expected: "No, first-year students cannot park on campus unless they have a medical exemption."
  right: ["Only if they hold a medical exemption.", "Campus parking is off limits to first-years, except for those with a medical exemption."]
  wrong: ["No, first-year students cannot park on campus even if they have a medical exemption.", "They sure can! Campus parking is open to all first-years, with no medical exemption needed."]
- input: "How many guests can I bring to graduation?"
  expected: "Each graduate receives four guest tickets."
  right: ["Congratulations! You'll get tickets for 4 guests.", "Four, as that's how many guest tickets every graduate gets."]
  wrong: ["Each graduate receives two guest tickets.", "Congratulations! Each graduate receives guest tickets, and we can't wait to welcome your family."]
- input: "How do I appeal a grade?"
  expected: "Write to your instructor within ten days of the grade being posted. If you still disagree, appeal to the dean. The dean's decision is final."
  right: ["You have 10 days from when the grade is posted to contact your instructor in writing. If that doesn't settle it, take it to the dean, who has the last word.", "Start with a written message to the instructor, no later than ten days after the grade goes up. Still unhappy? Appeal to the dean, whose ruling is final."]
  wrong: ["Write to the dean within ten days of the grade being posted. If you still disagree, appeal to your instructor. The instructor's decision is final.", "Write to the instructor within 10 days of the grade going up, then go to the dean if you're still unhappy. You can always appeal the dean's ruling to the senate."]
- input: "How many hours can I work in a campus job?"
  expected: "Students may work up to 15 hours per week during term."
  right: ["In term time, the weekly cap is fifteen hours.", "No more than 15 hours a week while term is in session."]
  wrong: ["Students may work up to 15 hours per month during term.", "While term is in session, you need to put in fifteen hours a week or more. Good luck with the job!"]
- input: "Can I defer my admission?"
  expected: "You can defer admission for one year. Apply by June 1 and pay the $300 deposit. You may not enroll at another university in the meantime."
  right: ["Yes, for a year, as long as you don't enroll at a different university during that time. We need your application by the first of June, plus the $300 deposit.", "A one-year deferral is possible:\n- Apply no later than June 1\n- Pay the $300 deposit\n- Don't enroll at another university while deferred"]
  wrong: ["You can defer admission for one year. Apply by July 1 and pay the $300 deposit. You may not enroll at another university in the meantime.", "Yes, for a year! Get your request in by June 1 and pay the $300 deposit. You're free to enroll at another university while you wait."]
- input: "When is the financial aid office open for walk-ins?"
  expected: "Walk-ins are accepted on Tuesdays and Thursdays from 1 to 4 p.m."
  right: ["Drop by any Tuesday or Thursday between one and four in the afternoon.", "Tuesdays and Thursdays, 1–4 p.m."]
  wrong: ["Walk-ins are accepted on Tuesdays and Fridays from 1 to 4 p.m.", "We'd be glad to see you! Drop by on a Monday or Wednesday between one and four in the afternoon."]
- input: "What if I'm sick on the day of an exam?"
  expected: "Email the exams office before the exam starts. Send a doctor's note within three days. You will then take the exam in August."
  right: ["Let the exams office know by email ahead of the start time, and follow up with a doctor's note within 3 days. Your exam will move to August.", "Feel better soon! You'll sit it in August instead, provided you email the exams office before it begins and supply a doctor's note within three days."]
  wrong: ["Email the exams office after the exam ends. Send a doctor's note within three days. You will then take the exam in August.", "Feel better soon! All you have to do is email the exams office before it begins, and you'll sit it in August instead."]
- input: "How long do I keep my university email after graduating?"
  expected: "Your university email stays active for six months after graduation."
  right: ["Half a year.", "You can keep using the account for 6 months once you've graduated, so save anything important before then."]
  wrong: ["Your university email stays active for six years after graduation.", "You can keep using it for 6 months once you've graduated. Note that it shuts down for good on graduation day."]

# Project-management SaaS
- input: "How much does the Team plan cost?"
  expected: "The Team plan costs $9 per user per month."
  right: ["Nine dollars a month for each user.", "Team is **$9/user/month**. Want help upgrading?"]
  wrong: ["The Team plan costs $9 per workspace per month.", "Team is great value at nine dollars a year for each user. Want help upgrading?"]
- input: "Can I restore a deleted task?"
  expected: "Yes. Deleted tasks stay in the Trash for 30 days. Open the Trash and click Restore."
  right: ["You can! Go to **Trash** and hit **Restore**. We keep deleted tasks there for thirty days.", "For 30 days after deletion, the task sits in the Trash, where clicking Restore brings it back."]
  wrong: ["Yes. Deleted tasks stay in the Trash for 60 days. Open the Trash and click Restore.", "You can! Go to **Trash** and hit **Restore**. There's no hurry, since we keep deleted tasks there forever."]
- input: "What's the maximum attachment size?"
  expected: "Attachments can be up to 250 MB each."
  right: ["250 MB per file.", "Each file you attach can be as large as 250 megabytes, but no larger."]
  wrong: ["Attachments can be up to 250 GB each.", "Oops, something went wrong while checking how many MB each attachment can be. Please refresh and try again."]
- input: "Which plan has single sign-on?"
  expected: "Single sign-on is available only on the Enterprise plan."
  right: ["Enterprise only.", "You'll need **Enterprise** for SSO, as none of our other plans include it."]
  wrong: ["Single sign-on is available only on the Business plan.", "Good news! You get SSO on every plan apart from Enterprise."]
- input: "What can guests do in a project?"
  expected: "Guests can view tasks and leave comments. They cannot create tasks or invite other people."
  right: ["They're able to see tasks and comment, but creating tasks and inviting others are off limits.", "| Action | Guests |\n|---|---|\n| View tasks | Yes |\n| Comment | Yes |\n| Create tasks | No |\n| Invite people | No |"]
  wrong: ["Guests can view tasks and create tasks. They cannot leave comments or invite other people.", "Here you go!\n\n| Action | Guests |\n|---|---|\n| View tasks | Yes |\n| Comment | Yes |\n| Create tasks | No |\n| Invite people | Yes |"]
- input: "How do I export a project?"
  expected: "1. Open Project Settings.\n2. Select Export.\n3. Choose CSV or JSON.\n4. Download the file from the link we email you."
  right: ["Go to Project Settings > Export and pick JSON or CSV. You'll receive an email with a link to download the file.", "Sure thing! In **Project Settings**, click **Export**, then select either CSV or JSON. We'll email a download link, and you can grab your file from there."]
  wrong: ["1. Open Project Settings.\n2. Select Export.\n3. Choose PDF or XML.\n4. Download the file from the link we email you.", "Sure thing! In **Project Settings**, click **Import**, then select CSV or JSON. We'll email a link to download your file."]
- input: "What is the API rate limit?"
  expected: "The API allows 600 requests per minute per token."
  right: ["Each token can make up to six hundred calls a minute.", "600 requests/minute for each token."]
  wrong: ["The API allows 600 requests per second per token.", "Each token gets either 300, 600 or 900 calls a minute, I believe. Happy building!"]
- input: "Do I need a credit card for the trial?"
  expected: "No, the 14-day trial does not require a credit card."
  right: ["Nope! You can try it for two weeks without giving us a card.", "The trial runs for fourteen days, and no credit card is needed."]
  wrong: ["No, the 30-day trial does not require a credit card.", "You'll just need to enter a credit card first, and then your two-week trial can begin!"]
- input: "When do plan changes take effect?"
  expected: "Upgrades take effect immediately. Downgrades take effect at the end of the billing period."
  right: ["If you upgrade, it applies right away. If you downgrade, it applies when your billing period ends.", "- **Downgrade:** once the billing period is over\n- **Upgrade:** instantly"]
  wrong: ["Downgrades take effect immediately. Upgrades take effect at the end of the billing period.", "There's no waiting! Whether you move up or down a plan, the change applies right away."]
- input: "Who can delete a workspace?"
  expected: "Only the workspace owner can delete a workspace."
  right: ["Just its owner.", "Deleting a workspace is something nobody but the owner is allowed to do."]
  wrong: ["Any workspace member can delete a workspace.", "Good question! The owner can do it, and so can any of the workspace's admins."]
- input: "Does the calendar integration sync both ways?"
  expected: "No, tasks sync one way, from our app to your calendar. Updates appear within 15 minutes."
  right: ["It's one-directional: we push tasks to your calendar, and changes show up within a quarter of an hour.", "It doesn't. Tasks only flow from the app into your calendar, taking up to fifteen minutes to update."]
  wrong: ["No, tasks sync one way, from your calendar to our app. Updates appear within 15 minutes.", "It does! Edit a task in the app or in your calendar, and the other side updates within fifteen minutes."]
- input: "Where is my data stored?"
  expected: "Customer data is stored in Frankfurt and backed up in Dublin."
  right: ["We keep your data in Frankfurt, with backups in Dublin.", "Backups live in Dublin, Ireland, while the main copy is held in Frankfurt, Germany."]
  wrong: ["Customer data is stored in Dublin and backed up in Frankfurt.", "Thanks for asking! We keep your data in Frankfurt, with backups over in London."]
- input: "How long is an invite link valid?"
  expected: "Invite links expire after seven days."
  right: ["One week.", "Your teammate has 7 days to use the link before it stops working."]
  wrong: ["Invite links expire after eleven days.", "Your teammate has 7 days to use the link. Actually, scratch that, it stops working after 24 hours."]
- input: "Do you offer a nonprofit discount?"
  expected: "Yes. Registered nonprofits get 40% off annual plans. Send proof of your status to our billing team."
  right: ["We do! Once you send our billing team proof that you're a registered nonprofit, annual plans are forty percent off.", "Annual plans are discounted by 40% for registered nonprofits. To claim it, share evidence of your status with billing."]
  wrong: ["Yes. Registered nonprofits get 40% off monthly plans. Send proof of your status to our billing team.", "We do! Send our billing team proof that you're a registered nonprofit and annual plans are half price."]
- input: "What happens to subtasks when I archive their parent task?"
  expected: "Archiving a parent task also archives all of its subtasks."
  right: ["They all get archived along with it.", "Every subtask follows its parent into the archive. Hope that helps!"]
  wrong: ["Archiving a parent task also deletes all of its subtasks.", "Don't worry, only the parent goes into the archive, and all of its subtasks stay active."]

# Utility and city services
- input: "When is recycling collected on my street?"
  expected: "Recycling is collected every other Wednesday."
  right: ["Every two weeks, on Wednesday.", "Our crew picks up your recycling on alternate Wednesdays. Thanks for recycling!"]
  wrong: ["Recycling is collected every Wednesday.", "Our crew comes by for it on alternate Thursdays. Thanks for recycling!"]
- input: "I smell gas. What should I do?"
  expected: "Leave the building immediately. Do not use light switches. Call 555-0142 once you are outside."
  right: ["Get out right now, without touching any light switches, and phone 555-0142 from outside.", "1. **Evacuate at once.**\n2. Leave the light switches alone.\n3. When you're outdoors, ring **555-0142**."]
  wrong: ["Leave the building immediately. Do not use light switches. Call 555-0124 once you are outside.", "Please act quickly! Switch off all the lights, get out of the building, and phone 555-0142 from outside."]
- input: "What's the late fee on a water bill?"
  expected: "The late fee is 2% of the unpaid balance."
  right: ["Two percent of whatever you still owe.", "If you pay late, we add a charge equal to **2%** of your outstanding balance."]
  wrong: ["The late fee is 20% of the unpaid balance.", "If you pay late, we simply add a flat two dollars, whatever your unpaid balance is."]
- input: "When is electricity cheapest?"
  expected: "Electricity is cheapest between 10 p.m. and 6 a.m."
  right: ["Overnight, from ten in the evening until six in the morning.", "You'll pay our lowest rate from 22:00 to 06:00."]
  wrong: ["Electricity is cheapest between 6 a.m. and 10 p.m.", "Smart thinking! Using electricity during the cheapest hours is a great way to bring down your bill."]
- input: "How do I get rid of an old sofa?"
  expected: "Book a bulky item pickup online at least three days ahead. The first two pickups each year are free. Additional pickups cost $25."
  right: ["Schedule a bulky item collection online with three or more days' notice. You get two free per year, and each one after that is $25.", "We can take it! Reserve a bulky pickup on our website a minimum of 3 days in advance. It's $25 from your third pickup of the year onward, while the first two cost nothing."]
  wrong: ["Book a bulky item pickup online at least three days ahead. The first two pickups each month are free. Additional pickups cost $25.", "We can take it! Reserve a bulky pickup online with at least 3 days' notice. Every pickup costs $25, including your first."]
- input: "What do I need for a resident parking permit?"
  expected: "Bring the following to City Hall:\n- Photo ID\n- Vehicle registration\n- A utility bill less than 60 days old"
  right: ["Come to City Hall with your vehicle registration, photo ID and a utility bill that's under sixty days old.", "You'll need three things at City Hall: ID with a photo, your car's registration, and a recent utility bill (less than 60 days old)."]
  wrong: ["Bring the following to City Hall:\n- Photo ID\n- Vehicle registration\n- A utility bill more than 60 days old", "It's simple! Come down to City Hall with your photo ID, and that's all you need."]
- input: "Can I put batteries in the recycling bin?"
  expected: "No, batteries must be taken to the Quarry Road depot."
  right: ["Please keep them out of the bin and bring them to the depot on Quarry Road instead.", "They can't go in there. You need to drop batteries off at the Quarry Road depot."]
  wrong: ["No, batteries must be taken to the Harbor Road depot.", "Sure, toss them in the recycling bin! There's no need for a trip to the Quarry Road depot."]
- input: "Who is responsible for fixing a leaking water pipe?"
  expected: "The city repairs pipes between the water main and the meter. The homeowner repairs pipes between the meter and the house."
  right: ["It depends where the leak is. From the main to the meter, it's the city's job; from the meter to the house, it's the homeowner's.", "- **Meter to house:** homeowner\n- **Water main to meter:** city"]
  wrong: ["The homeowner repairs pipes between the water main and the meter. The city repairs pipes between the meter and the house.", "Good news! The city takes care of the whole pipe, from the main past the meter and right up to your house."]
- input: "How quickly are potholes repaired?"
  expected: "Reported potholes are repaired within ten working days."
  right: ["Once one is reported, we fix it in 10 business days or less.", "Within ten working days of the report. Thanks for helping keep the roads safe!"]
  wrong: ["Reported potholes are not repaired within ten working days.", "Thanks for helping keep the roads safe! Our crew fills them within two working days of a report."]
- input: "When can I water my lawn in summer?"
  expected: "Even-numbered addresses may water on Mondays, and odd-numbered addresses on Fridays. Watering must finish before 9 a.m."
  right: ["Friday if your house number is odd, Monday if it's even. Either way, be done before nine in the morning.", "| Address | Day |\n|---|---|\n| Even | Monday |\n| Odd | Friday |\n\nPlease finish before 9 a.m."]
  wrong: ["Odd-numbered addresses may water on Mondays, and even-numbered addresses on Fridays. Watering must finish before 9 a.m.", "It's Monday for even house numbers and Friday for odd ones. Just wait until after nine in the morning to start!"]
- input: "Do I need a permit to build a fence?"
  expected: "You need a permit only if the fence is taller than six feet."
  right: ["Only for fences over 6 feet high.", "If it's six feet or lower, no permit is needed. Anything higher requires one."]
  wrong: ["You need a permit only if the fence is shorter than six feet.", "Good luck with the project! A permit only comes into it when the fence goes above six meters."]
- input: "I'm moving out. How do I close my account?"
  expected: "Give us five days' notice and submit a meter reading on your moving day. We will send the final bill to your new address."
  right: ["Let us know 5 days ahead, then send in a meter reading on the day you move. Your last bill will go to your new home.", "Good luck with the move! We need five days of notice plus a moving-day meter reading, and you'll receive the closing bill at your new address."]
  wrong: ["Give us five days' notice and submit a meter reading on your moving day. We will send the final bill to your old address.", "Good luck with the move! Let us know five weeks ahead and read the meter on moving day. Your last bill will go to your new home."]
- input: "Is there a senior discount on water bills?"
  expected: "Residents aged 65 or older get 15% off their water bill."
  right: ["Yes, from age sixty-five, residents pay fifteen percent less for water.", "There is! If you're a resident and at least 65, we take **15%** off your water bill."]
  wrong: ["Residents aged 55 or older get 15% off their water bill.", "There is! Once you turn sixty-five, we take **fifty percent** off your water bill."]
- input: "Can I get a credit for a power outage?"
  expected: "Yes. Outages longer than 12 hours qualify for a $50 credit. It is applied automatically to your next bill."
  right: ["If you were without power for more than twelve hours, $50 comes off your next bill automatically.", "You can, when the outage lasts over 12 hours. There's no need to apply, as we'll put a fifty-dollar credit on your next bill."]
  wrong: ["Yes. All outages qualify for a $50 credit. It is applied automatically to your next bill.", "If you were without power for over twelve hours, you can get $50 off your next bill. It isn't automatic, so be sure to file a claim."]
- input: "How soon do I have to clear snow from my sidewalk?"
  expected: "Sidewalks must be cleared within 24 hours after snowfall ends."
  right: ["You have twenty-four hours from the time it stops snowing.", "Please shovel it no later than 24 hours after the snow stops. Stay warm!"]
  wrong: ["Sidewalks must be cleared within 24 hours after snowfall begins.", "Stay warm out there! Once the snow stops you have 12, 24 or possibly 48 hours to shovel it."]
# Veterinary clinic
- input: "How long does my dog need to fast before surgery?"
  expected: "Your dog must not eat for 10 hours before surgery."
  right: ["Please keep your dog off food for the 10 hours leading up to the operation.", "Hi there! Your dog needs to fast for **ten hours** before the surgery, so no meals or treats in that time. I hope it all goes smoothly!"]
  wrong: ["Your dog must not eat for 4 hours before surgery.", "Good question! Keep your dog off food for the 10 hours after the operation. Eating beforehand is fine."]
- input: "Do you treat reptiles?"
  expected: "Yes, Dr. Okafor sees reptiles on Tuesdays."
  right: ["We do! Tuesday is the day Dr. Okafor takes reptile patients. Shall I look for a slot?", "Yes. Reptile appointments are with Dr. Okafor every Tuesday."]
  wrong: ["Yes, Dr. Lindqvist sees reptiles on Tuesdays.", "We certainly do! Bring your scaly friend in on a Thursday, which is Dr. Okafor's reptile day."]
- input: "How much is microchipping?"
  expected: "Microchipping costs $45, including registration."
  right: ["It's $45, and that covers registering the chip too.", "Thanks for asking! We charge $45 to microchip a pet, with registration included. It's a quick procedure, much like a vaccination."]
  wrong: ["Microchipping costs $45, excluding registration.", "Happy to help! Getting your pet chipped comes to $54, and we take care of the registration as part of that price."]
- input: "How do I refill my cat's prescription?"
  expected: "Request the refill through the pet portal. It will be ready for pickup in two business days."
  right: ["Just put in a refill request on the pet portal, and you can collect the medication two business days later.", "Hello! Here's how it works:\n\n1. Submit your request in the **pet portal**.\n2. Pick it up after **2 business days**.\n\nGive your cat a scratch from us!"]
  wrong: ["Request the refill through the pet portal. It will be ready for pickup in two weeks.", "Keeping up with your cat's medication is really important, and our team handles refills all the time. Let me know if there's anything else I can do!"]
- input: "What should I bring to my puppy's first visit?"
  expected: "Please bring:\n- Any vaccination records\n- A fresh stool sample\n- The label from your puppy's food"
  right: ["Bring whatever vaccination records you have, a fresh stool sample and the label off the food your puppy eats.", "Congratulations on the new puppy! We'll need three things:\n\n* **Your puppy's food label**\n* **Vaccine records**, if there are any\n* **A stool sample** (fresh)\n\nSee you soon!"]
  wrong: ["Please bring:\n- Any vaccination records\n- A fresh urine sample\n- The label from your puppy's food", "How exciting! All you need to bring along is any vaccination paperwork you have. We can't wait to meet the little one."]
# Car sharing
- input: "Do I have to pay for fuel?"
  expected: "No, fuel is included in the hourly rate."
  right: ["You don't. The hourly price already covers fuel.", "Good news: there's nothing extra to pay for fuel, as it's built into your hourly rate. Enjoy the drive!"]
  wrong: ["Yes, fuel is not included in the hourly rate.", "Fuel is covered by the hourly rate, so no worries there! You will have to pay for all the fuel you use yourself, on top of that rate."]
- input: "How old do I have to be to join?"
  expected: "You must be at least 21 years old to join."
  right: ["The minimum age is 21.", "Thanks for your interest! Membership is open to drivers aged 21 and over. Would you like help signing up?"]
  wrong: ["You must be at most 21 years old to join.", "We'd love to have you on board! Anyone who has turned 25 can become a member, as that's our minimum age."]
- input: "What if I bring the car back late?"
  expected: "Late returns are charged €15 for every 30 minutes."
  right: ["You'll pay €15 per half hour that you're late.", "If you run over your booking, a late fee of **€15 for each 30 minutes** applies. It's worth leaving a little time for traffic!"]
  wrong: ["Late returns are charged €30 for every 15 minutes.", "It happens to the best of us! We simply bill you €15 for each day the car is overdue."]
- input: "The app won't unlock the car. What now?"
  expected: "Hold your member card against the windshield reader for five seconds. If the doors stay locked, call the roadside team."
  right: ["Sorry about that! Try holding your member card on the reader in the windshield for 5 seconds. Still locked? Then give our roadside team a ring.", "Place your member card on the windshield reader for five seconds, and phone the roadside team if that doesn't open the car."]
  wrong: ["Hold your member card against the windshield reader for five seconds. If the doors unlock, call the roadside team.", "Oh no, that's frustrating! Press your credit card to the reader on the windshield for five seconds, and ring the roadside team if the car still won't open."]
- input: "Can I take my dog in the car?"
  expected: "Yes, pets are allowed if they travel in a closed carrier. Pet hair left in the car leads to a €60 cleaning fee."
  right: ["Your dog can come along as long as it rides in a closed carrier. Be aware that we charge €60 for cleaning if any pet hair is left behind.", "Yes! Two things to know:\n- Pets have to be in a **closed carrier**.\n- Leaving pet hair in the car means a **€60** cleaning charge."]
  wrong: ["Yes, pets are allowed if they travel in a closed carrier.", "Of course, and there's no need for a carrier! Just note that there's a €60 cleaning fee if we find pet hair afterwards."]
# Cloud hosting
- input: "How long do you keep backups?"
  expected: "Backups are kept for 14 days."
  right: ["We retain each backup for two weeks.", "Hi! The retention period for backups is **14 days**. Let me know if you'd like a hand restoring one."]
  wrong: ["Backups are kept for 14 months.", "Great question! We take backups very seriously, and retention is a key part of how we keep your data safe."]
- input: "Which plan comes with a dedicated IP?"
  expected: "A dedicated IP address is only available on the Scale plan."
  right: ["You'll need Scale, since no other plan offers a dedicated IP address.", "Dedicated IPs are exclusive to our **Scale** plan. I can walk you through upgrading if you like."]
  wrong: ["A dedicated IP address is only available on the Launch plan.", "Good news! You can get a dedicated IP address on every one of our plans, Scale included."]
- input: "Do you charge for data transfer?"
  expected: "Inbound traffic is free, and outbound traffic costs $0.02 per GB."
  right: ["Data coming in costs nothing. Data going out is billed at 2 cents a gigabyte.", "Here's the breakdown:\n\n| Direction | Price |\n|---|---|\n| Inbound | Free |\n| Outbound | $0.02/GB |"]
  wrong: ["Outbound traffic is free, and inbound traffic costs $0.02 per GB.", "Only in one direction! You pay nothing for incoming data, while outgoing data is $0.02 per MB."]
- input: "Can I shrink my server's disk?"
  expected: "No, disks can only be enlarged. To get a smaller disk, create a new server and copy your data over."
  right: ["Unfortunately a disk can grow but never shrink. The way around it is to spin up a new server with a smaller disk and migrate your data.", "Shrinking isn't possible, I'm afraid: you can only make disks bigger. If you want less space, set up a fresh server and copy your data to it. Anything else I can help with?"]
  wrong: ["No, disks can only be enlarged.", "Sure thing! Disks can be resized up or down, so there's no need to create a new server or copy your data."]
- input: "How do I restore a snapshot?"
  expected: "1. Power off the server.\n2. Open the **Snapshots** tab.\n3. Pick a snapshot and click **Restore**."
  right: ["First shut the server down. Then go to the Snapshots tab, choose the snapshot you want and hit Restore.", "No problem, it's three steps:\n\n1. Turn your server off\n2. Head to **Snapshots**\n3. Select the one you need, then press **Restore**\n\nGood luck!"]
  wrong: ["1. Power on the server.\n2. Open the **Snapshots** tab.\n3. Pick a snapshot and click **Restore**.", "Easy! Shut down the server, go to the Snapshots tab, select the snapshot you want and click Delete."]
# Museum
- input: "Which day are you closed?"
  expected: "The museum is closed on Mondays."
  right: ["We don't open on Mondays.", "Thanks for checking before you come! Monday is our closing day, so please plan your visit for another day of the week."]
  wrong: ["The museum is open on Mondays.", "Thanks for checking! Our doors stay shut every Wednesday, and we'd love to see you on any other day."]
- input: "Can I take photos?"
  expected: "Yes, photography is allowed as long as you don't use flash."
  right: ["Feel free to take pictures, just keep the flash off.", "Absolutely! You're welcome to take photos **without flash**. Enjoy your visit!"]
  wrong: ["Yes, photography is allowed as long as you don't use a tripod.", "Snap away! You're welcome to take pictures here, with or without flash."]
- input: "Do children need to pay?"
  expected: "Children under 12 get in free."
  right: ["Admission is free for kids younger than twelve.", "Hello! There's no entry charge for children under the age of 12. We hope the whole family has a lovely day."]
  wrong: ["Children over 12 get in free.", "Families are very welcome! Kids younger than 12 get in for half the adult price."]
- input: "Where do I get an audio guide?"
  expected: "Audio guides can be rented at the information desk for £4."
  right: ["Head to the information desk, where you can hire one for £4.", "You can pick up an audio guide at our **information desk**. Rental is four pounds, and it's a great way to explore at your own pace."]
  wrong: ["Audio guides can be rented at the gift shop for £4.", "Just stop by the information desk and they'll lend you one free of charge. Happy listening!"]
- input: "Can I bring a backpack in?"
  expected: "Backpacks are not allowed in the galleries. You can leave yours in the free lockers in the basement."
  right: ["You can't take it into the galleries, but there are lockers in the basement that cost nothing to use.", "I'm afraid backpacks have to stay out of the galleries. No need to worry, though: just pop it in one of our free basement lockers while you look around."]
  wrong: ["Backpacks are allowed in the galleries. You can leave yours in the free lockers in the basement.", "Sorry, backpacks can't go into the galleries. You can store yours in the free lockers up on the third floor."]
# Tax office
- input: "When is my return due?"
  expected: "Paper returns are due by 30 April and online returns by 31 May."
  right: ["The deadline is April 30 if you file on paper, or May 31 if you file online.", "It depends on how you file:\n\n- **Online:** 31 May\n- **Paper:** 30 April\n\nLet me know if you need help getting started."]
  wrong: ["Online returns are due by 30 April and paper returns by 31 May.", "Thanks for getting in touch. If you're filing on paper, make sure your return reaches us by 30 April."]
- input: "How long should I keep my receipts?"
  expected: "You must keep receipts for six years after filing."
  right: ["Hold on to them for 6 years from when you file.", "Good question. You're required to retain your receipts for six years after you submit the return, so store them somewhere safe."]
  wrong: ["You must keep receipts for six months after filing.", "You're required to hang on to receipts for six years after you file. That said, you don't have to keep them at all once the return is submitted."]
- input: "How do I tell you about a new address?"
  expected: "Report your new address by submitting form R-17."
  right: ["Fill in form R-17 and send it to us.", "Congratulations on the move! To update your address with us, simply submit **form R-17**."]
  wrong: ["Report your new address by submitting form R-71.", "Congratulations on the move! It's important that we have your current address so that our letters reach you. Is there anything else you need?"]
- input: "Can I pay my tax bill in instalments?"
  expected: "Yes, you can pay in instalments if you owe less than €10,000. Plans last up to 12 months. Interest is 4% per year."
  right: ["You can, provided your debt is below €10,000. Payments can be spread over as much as a year, at 4% annual interest.", "Yes, that's possible.\n\n- **Who qualifies:** anyone owing under €10,000\n- **Length:** 12 months at most\n- **Interest:** 4% a year"]
  wrong: ["Yes, you can pay in instalments if you owe more than €10,000. Plans last up to 12 months. Interest is 4% per year.", "Certainly. For bills under €10,000 we can set up a plan of up to 12 months, with interest charged at 4% a month."]
- input: "When will I get my refund?"
  expected: "Refunds are paid within 21 days of your assessment. They are sent by bank transfer."
  right: ["You'll receive it by bank transfer no later than three weeks after your assessment.", "I know waiting is no fun! Once your assessment is done, we pay the refund within 21 days, transferring it straight to your bank account."]
  wrong: ["Refunds are paid within 21 days of your assessment. They are sent by cheque.", "Not long to wait! We'll transfer the money to your bank within 90 days of your assessment."]
# Wedding venue
- input: "How many guests fit in the barn?"
  expected: "The barn seats up to 140 guests."
  right: ["There's seating for a maximum of 140 in the barn.", "Congratulations on your engagement! Our barn can accommodate as many as **140 seated guests**. Would you like to come for a viewing?"]
  wrong: ["The barn seats up to 180 guests.", "Congratulations! Our orangery has room for up to 140 seated guests, and it looks gorgeous in the evening."]
- input: "Can we have fireworks?"
  expected: "No, fireworks are not permitted anywhere on the estate."
  right: ["I'm sorry, but fireworks are banned across the whole estate.", "What a lovely idea, but unfortunately we can't allow fireworks on any part of the estate. I'm happy to talk through other ways to end the night."]
  wrong: ["Yes, fireworks are permitted anywhere on the estate.", "Fireworks aren't allowed anywhere on the estate, I'm afraid. You're welcome to set them off on the estate's main lawn, though!"]
- input: "What time does the music have to stop?"
  expected: "Music must end by 11:30 pm."
  right: ["The cut-off for music is half past eleven at night.", "You can dance until 11:30 p.m., which is when all music has to be switched off. Let me know if you have other questions about the evening!"]
  wrong: ["Music must end by 10:30 pm.", "Get your dancing shoes ready! The music can keep going until 1:30 in the morning."]
- input: "How does payment work?"
  expected: "A 25% deposit secures your date. The balance is due eight weeks before the wedding."
  right: ["You pay 25% up front to lock in the date and the remainder 8 weeks ahead of the big day.", "It's done in two stages:\n\n1. **Deposit:** 25%, which reserves your date\n2. **Balance:** payable eight weeks before the wedding\n\nWe'd be delighted to host you!"]
  wrong: ["A 25% deposit secures your date. The balance is due eight weeks after the wedding.", "It's nice and simple! Put down half as a deposit to hold your date, then settle the rest eight weeks before you get married."]
- input: "Can we bring our own wine?"
  expected: "Sure. You can bring your own wine for a corkage fee of £12 per bottle. Spirits must be bought from our bar."
  right: ["Yes, your own wine is fine, with corkage at £12 a bottle. Any spirits have to be purchased at our bar.", "Of course you can! We charge **£12 corkage on each bottle** of wine you bring. The one catch is that spirits need to come from our bar."]
  wrong: ["Sure. You can bring your own wine for a corkage fee of £12 per guest. Spirits must be bought from our bar.", "Happy to explain! You may bring your own spirits for £12 corkage a bottle, but wine has to be bought from our bar."]
# Game studio
- input: "Does my progress carry over between PC and console?"
  expected: "Yes, progress syncs between PC and console once you link your Emberfall account."
  right: ["It does, after you've linked your Emberfall account. From then on PC and console share your progress.", "Hey, adventurer! Yep: link your Emberfall account and your progress will stay in sync across console and PC. Have fun out there!"]
  wrong: ["No, progress does not sync between PC and console once you link your Emberfall account.", "Hey! Lots of our players enjoy Emberfall on both PC and console, and we know how much your progress means to you. Happy gaming!"]
- input: "How much disk space does the game need?"
  expected: "The game needs 65 GB of free disk space."
  right: ["65 GB of free space.", "You'll want to have **65 gigabytes** available on your drive before you install. See you in the game!"]
  wrong: ["The game needs 65 MB of free disk space.", "Before you install, make sure there's 85 GB free on your drive, since that's what the game needs. Enjoy!"]
- input: "Can I get a refund on the game?"
  expected: "You can get a refund within 14 days of purchase if you have played for less than three hours."
  right: ["Yes, provided you bought it in the last 14 days and your playtime is under 3 hours.", "Sorry it wasn't for you! We'll refund it if both of these are true:\n- You're within **14 days** of buying it\n- You've played **under three hours**"]
  wrong: ["You can get a refund within 14 days of purchase if you have played for more than three hours.", "Sorry it didn't click! You can have your money back within 14 days of buying, no matter how long you've played."]
- input: "What happens to my rank when the season ends?"
  expected: "Your rank resets at the end of each season. You keep all the cosmetics you unlocked."
  right: ["Ranks are reset when a season finishes, but every cosmetic you've unlocked stays yours.", "Each season ends with a rank reset, so everyone gets a fresh climb. Don't worry about your unlocked cosmetics, though: you won't lose any of them!"]
  wrong: ["Your rank resets at the end of each season. You lose all the cosmetics you unlocked.", "Good question! You hold on to your rank when the season wraps up, but the cosmetics you unlocked are reset."]
- input: "How do I report a cheater?"
  expected: "To report a player:\n1. Open the scoreboard.\n2. Right-click the player's name.\n3. Choose **Report**, then **Cheating**."
  right: ["Bring up the scoreboard, right-click their name, and select Report followed by Cheating.", "Thanks for helping keep matches fair!\n\n- Pull up the **scoreboard**\n- **Right-click** the name of the player\n- Go to **Report > Cheating**"]
  wrong: ["To report a player:\n1. Open the inventory.\n2. Right-click the player's name.\n3. Choose **Report**, then **Cheating**.", "Ugh, cheaters are the worst. Just open up the scoreboard during your match. Thanks for keeping things fair!"]
# Solar installer
- input: "How long is the warranty?"
  expected: "The panels are covered for 25 years and the inverter for 10 years."
  right: ["You get a 10-year warranty on the inverter and a 25-year warranty on the panels.", "You're well protected!\n\n- **Panels:** 25 years\n- **Inverter:** 10 years\n\nAnything else you'd like to know?"]
  wrong: ["The panels are covered for 10 years and the inverter for 25 years.", "You're in good hands! Both the panels and the inverter come with a full 25 years of cover."]
- input: "Will my panels power the house in a blackout?"
  expected: "Your system only supplies power during a blackout if you have a battery installed."
  right: ["Only if you've got a battery. Without one, the system won't provide power in an outage.", "That depends on your setup. With a battery installed, you'll have power during a blackout; with no battery, you won't. Would you like a battery quote?"]
  wrong: ["Your system supplies power during a blackout even if you have no battery installed.", "Great question! Your system will keep the lights on in an outage only if you have a smart meter fitted. A battery makes no difference."]
- input: "Who handles the building permit?"
  expected: "We apply for the building permit on your behalf."
  right: ["We do. Our team files the building permit application for you.", "You can leave that to us! We'll submit the building permit application on your behalf, so that's one less thing on your list."]
  wrong: ["You apply for the building permit on our behalf.", "Thanks for asking! The building permit is something you'll need to apply for yourself before we get started."]
- input: "How long does installation take?"
  expected: "Installation usually takes two days."
  right: ["Typically a couple of days: two, in most cases.", "Most installations are finished in **2 days**. Let me know if you'd like to talk about dates!"]
  wrong: ["Installation usually takes two weeks.", "Our crews work quickly and tidily, and we do everything we can to keep disruption at your home to a minimum."]
- input: "How should I clean the panels?"
  expected: "Rinse the panels with a garden hose twice a year. Never use a pressure washer, because it can damage the seals."
  right: ["Give them a rinse with a garden hose two times a year. Stay away from pressure washers, which can harm the seals.", "It's easy! A twice-yearly rinse with an ordinary garden hose is all it takes. **Don't ever pressure-wash them**, as you could damage the seals."]
  wrong: ["Rinse the panels with a pressure washer twice a year. Never use a garden hose, because it can damage the seals.", "It's easy! Hose them down with a garden hose twice a week, and avoid pressure washers since they can damage the seals."]
# Ferry operator
- input: "When do I need to check in with a car?"
  expected: "Vehicles must check in at least 45 minutes before departure."
  right: ["With a car, check in no later than 45 minutes ahead of sailing.", "Hello! If you're bringing a vehicle, please be checked in **45 minutes or more** before the ferry leaves. Have a smooth crossing!"]
  wrong: ["Vehicles must check in at least 15 minutes before departure.", "Drivers need to check in at least 45 minutes before we sail. Actually, checking in five minutes before departure is perfectly fine for cars."]
- input: "Can I stay in my car during the crossing?"
  expected: "No, passengers must leave the car deck during the crossing."
  right: ["You can't, as everyone has to be off the car deck while we're sailing.", "I'm afraid not. For safety, all passengers are required to leave the car deck for the crossing, so take what you need with you."]
  wrong: ["Yes, passengers may stay on the car deck during the crossing.", "Of course! Plenty of people like to nap in their car while we sail, and you're welcome to do the same."]
- input: "Is there a charge for bicycles?"
  expected: "Bicycles travel free on all routes."
  right: ["No, there's no charge for bikes on any route.", "Good news for cyclists! Whichever route you take, your bike comes along at no cost."]
  wrong: ["Bicycles travel free on some routes.", "Bikes are very welcome on board! It's just £5 per bicycle on any of our routes."]
- input: "What if my sailing is cancelled because of weather?"
  expected: "We will move you to the next available sailing at no charge. If you prefer not to travel, you can request a full refund."
  right: ["You'll be rebooked for free on the next sailing with space, or you can ask for all your money back if you'd rather not go.", "Sorry, the weather doesn't always cooperate! We'll put you on the next available sailing free of charge. Decided against travelling? Then you can claim a **full refund** instead."]
  wrong: ["We will move you to the next available sailing at no charge. If you prefer not to travel, you can request a partial refund.", "Sorry about that! We'll rebook you on the next available sailing for a £20 fee, or you can ask for a full refund if you'd rather stay home."]
- input: "Do I need a cabin on the night ferry?"
  expected: "No, cabins are optional on the night ferry. Every ticket includes a reclining seat."
  right: ["A cabin isn't required overnight, and a reclining seat comes with every ticket.", "Not at all! It's up to you whether you book a cabin on the night ferry, and all tickets come with a reclining seat. Sleep well!"]
  wrong: ["Yes, cabins are mandatory on the night ferry. Every ticket includes a reclining seat.", "No, you don't have to book a cabin for the night crossing. Tickets don't come with a reclining seat, though; those are sold separately."]
# Self-storage
- input: "When can I get into my unit?"
  expected: "You can access your unit daily from 6 am to 10 pm."
  right: ["Access hours are 6:00 to 22:00, seven days a week.", "Hi! You can get to your unit any day between 6 in the morning and 10 at night. Anything else I can help with?"]
  wrong: ["You can access your unit daily from 10 am to 6 pm.", "Hi! You're free to visit your unit between 6 am and 10 pm, on weekdays only."]
- input: "How much notice do I need to give to move out?"
  expected: "You need to give 10 days' written notice before moving out."
  right: ["Let us know in writing ten days before you leave.", "We'll be sorry to see you go! All we need is **written notice 10 days** ahead of your move-out."]
  wrong: ["You need to give 30 days' written notice before moving out.", "We'll be sorry to see you go! Just tell us by phone 10 days before you leave. There's no need to put anything in writing."]
- input: "Do I need insurance for my stuff?"
  expected: "Yes, insurance is required for all stored goods."
  right: ["Yes, everything you store has to be insured.", "You do. Insurance is mandatory for anything kept in your unit, and I'm glad to answer any questions about it."]
  wrong: ["No, insurance is optional for all stored goods.", "It's smart to think about insurance! Your belongings matter, and many of our customers ask the very same thing."]
- input: "What am I not allowed to store?"
  expected: "These items are prohibited:\n- Fuel and gas cylinders\n- Perishable food\n- Firearms\n- Live plants"
  right: ["You can't store firearms, live plants, perishable food, fuel or gas cylinders.", "Thanks for checking! Please keep the following out of your unit:\n\n1. Gas cylinders and fuel\n2. Food that can spoil\n3. Guns\n4. Living plants"]
  wrong: ["These items are prohibited:\n- Fuel and gas cylinders\n- Perishable food", "Thanks for checking! Fuel, gas cylinders, perishable food and live plants are off limits, but firearms are fine to store."]
- input: "I lost my padlock key. Can you help?"
  expected: "Sure. Our staff can cut the lock for $20. You will need to show photo ID first."
  right: ["Yes. Once you've shown photo ID, a staff member can cut the lock off for $20.", "Don't worry, it happens a lot! Our team can cut the padlock for a **$20** fee. We just have to see your **photo ID** beforehand."]
  wrong: ["Sure. Our staff can cut the lock for $20. You will not need to show photo ID first.", "No problem at all! Show us your photo ID and one of the team will cut the lock off for $200."]
# Language school
- input: "How big are the classes?"
  expected: "Classes have a maximum of eight students."
  right: ["No more than 8 students per class.", "We keep things small! Each class is capped at eight learners, so you'll get plenty of speaking time."]
  wrong: ["Classes have a minimum of eight students.", "We like to keep things friendly, so each class is capped at eighteen learners."]
- input: "What level do I need for Business German?"
  expected: "The Business German course requires level B2 or higher."
  right: ["You need to be at B2 or above to take Business German.", "Hallo! To join Business German, your level should be at least **B2**. Would you like help working out where you stand?"]
  wrong: ["The Business German course requires level A2 or higher.", "Hallo! Business German is open to anyone who has reached B1 or above. We'd love to have you."]
- input: "Will I get a certificate?"
  expected: "You receive a certificate if you attend at least 80% of lessons."
  right: ["Yes, as long as your attendance is 80% or better.", "You will, provided you come to a minimum of 80 percent of your lessons. Best of luck with the course!"]
  wrong: ["You receive a certificate if you attend at least 60% of lessons.", "Yes indeed! You'll be awarded a certificate if you score at least 80% on the final exam, regardless of attendance."]
- input: "Are textbooks included?"
  expected: "No, textbooks are sold separately at reception."
  right: ["They aren't included. You buy them separately at reception.", "Textbooks aren't part of the course fee, I'm afraid, but you can purchase them from our reception desk."]
  wrong: ["No, textbooks are sold separately at the city bookshop.", "Books are sold separately at reception. They're included in your course fee, so you won't have to buy them."]
- input: "Can I reschedule a private lesson?"
  expected: "Yes, rescheduling is free with 24 hours' notice. With less notice, the lesson is charged in full."
  right: ["You can move it at no cost if you tell us 24 hours ahead. Any later and you pay the full price of the lesson.", "Of course!\n\n- **24 hours' notice or more:** free to reschedule\n- **Under 24 hours:** the whole lesson fee applies"]
  wrong: ["Yes, rescheduling is free with 72 hours' notice. With less notice, the lesson is charged in full.", "Of course! Give us 24 hours' notice and it costs nothing. If it's shorter notice than that, we only charge half the lesson price."]
# Water utility
- input: "How often will I be billed?"
  expected: "Water bills are issued every three months."
  right: ["We bill quarterly.", "Hello! You'll get a water bill once every 3 months, so four a year. Is there anything else I can help with?"]
  wrong: ["Water bills are issued every three weeks.", "Hello! We send out your water bill once a month, so it's easy to keep track of."]
- input: "Who is responsible for a leaking pipe?"
  expected: "We repair pipes under the street, and the homeowner repairs pipes inside the property boundary."
  right: ["If the pipe is beneath the street, we fix it. If it's within the property boundary, the repair falls to the homeowner.", "It depends on where the leak is:\n\n- **Under the street:** we repair it\n- **Inside the property boundary:** the homeowner does\n\nI hope it's sorted soon!"]
  wrong: ["The homeowner repairs pipes under the street, and we repair pipes inside the property boundary.", "Sorry to hear about the leak! We take care of all pipe repairs, whether they're under the street or inside your property boundary."]
- input: "Which digits do I read on my meter?"
  expected: "Read the black digits and ignore the red ones."
  right: ["Only the black numbers count, so skip the red ones.", "Thanks for sending in a reading! Note down the digits shown in **black**. You can leave out the red digits."]
  wrong: ["Read the red digits and ignore the black ones.", "Thanks for sending in a reading! Please write down all the digits, both the black ones and the red ones."]
- input: "My tap water is brown. What should I do?"
  expected: "Run the cold kitchen tap for 20 minutes. Do not drink the water until it runs clear. Call us if it is still brown after that."
  right: ["Let the cold tap in your kitchen run for twenty minutes, and avoid drinking the water until it's clear. If it's still brown afterwards, give us a call.", "Sorry about that! Here's what to do:\n\n1. Leave the **cold kitchen tap** running for 20 minutes.\n2. Hold off drinking the water until it's clear.\n3. Still brown? Phone us."]
  wrong: ["Run the hot kitchen tap for 20 minutes. Do not drink the water until it runs clear. Call us if it is still brown after that.", "Sorry about that! Let the cold kitchen tap run for 20 minutes. The water is fine to drink while it's brown, but call us if it hasn't cleared by then."]
- input: "Can I have a meter fitted?"
  expected: "Yes, we fit meters free of charge. You can switch back to unmetered billing within the first two years."
  right: ["You can, and installation costs nothing. If you change your mind in the first 24 months, you can return to unmetered billing.", "Absolutely! We'll install a meter for free, and you have two years in which to go back to unmetered bills if it doesn't suit you."]
  wrong: ["Yes, we fit meters free of charge. You can switch back to unmetered billing after the first two years.", "Absolutely! Fitting is free. Just bear in mind that once the meter is in, you can never return to unmetered billing."]
# Climbing gym
- input: "Do I need to book for bouldering?"
  expected: "No, you can boulder without a booking."
  right: ["No booking needed for bouldering, just drop in.", "Hey! You don't have to reserve anything to boulder. Come on by and have a great session!"]
  wrong: ["No, you cannot boulder without a booking.", "Hey! You can just walk in and boulder, no reservation needed. Do book first though, as we don't let anyone boulder without one."]
- input: "How much is shoe rental?"
  expected: "Climbing shoes cost $6 per visit to rent."
  right: ["Shoe hire is six dollars a visit.", "No shoes, no problem! You can rent a pair of climbing shoes for **$6** each time you come in."]
  wrong: ["Climbing shoes cost $6 per hour to rent.", "We've got you covered! You can rent a harness for $6 each visit."]
- input: "Can I freeze my membership?"
  expected: "You can freeze your membership for up to three months per year."
  right: ["Yes, for a maximum of 3 months each year.", "Sure you can! Memberships can be put on hold for as long as three months a year. Want me to help set that up?"]
  wrong: ["You can freeze your membership for up to five months per year.", "We totally get that life gets busy sometimes! We really value our members and always try to be as flexible as we can."]
- input: "Can my kids climb?"
  expected: "Yes, children can climb from age five. Anyone under 14 must be supervised by an adult."
  right: ["Kids aged 5 and up can climb, and under-14s need adult supervision.", "We love young climbers! They can start at five years old. Just note that an adult has to supervise any child younger than 14."]
  wrong: ["Yes, children can climb from age five. Anyone under 10 must be supervised by an adult.", "We love young climbers! Kids can get on the wall from the age of five. See you soon!"]
- input: "What do I need to do before I can lead climb?"
  expected: "Before lead climbing you must:\n1. Sign the waiver\n2. Pass the lead belay test\n3. Attach the green tag to your harness"
  right: ["Sign the waiver, pass our lead belay test, and then clip the green tag onto your harness.", "Stoked that you want to lead! There are three requirements:\n\n- A **signed waiver**\n- A pass in the **lead belay test**\n- The **green tag** attached to your harness"]
  wrong: ["Before lead climbing you must:\n1. Sign the waiver\n2. Pass the lead belay test\n3. Attach the orange tag to your harness", "Stoked that you want to lead! Sign the waiver and put the green tag on your harness. The lead belay test is optional."]
# Print shop
- input: "What file format should I send?"
  expected: "Send your artwork as a PDF with 3 mm bleed."
  right: ["We need a PDF that has a 3mm bleed.", "Hi! Please export your artwork to **PDF** and include **3 millimetres of bleed**. Looking forward to seeing the design!"]
  wrong: ["Send your artwork as a PNG with 3 mm bleed.", "Hi! A PDF is perfect. Just make sure that you add 3 cm of bleed before sending it over."]
- input: "What's the minimum order for business cards?"
  expected: "The minimum order for business cards is 100."
  right: ["Business card orders start at one hundred cards.", "Thanks for thinking of us! You'd need to order at least 100 business cards. Shall I put a quote together?"]
  wrong: ["The maximum order for business cards is 100.", "Thanks for thinking of us! Business card runs start at 250 cards, which is the smallest order we take."]
- input: "Can you print today?"
  expected: "Yes, orders placed before 11 am are printed the same day."
  right: ["We can, if you order before 11 in the morning.", "Yes! Get your order in ahead of **11 a.m.** and we'll print it that very day."]
  wrong: ["Yes, orders placed after 11 am are printed the same day.", "In a hurry? Place your order before 11 am and we'll have it printed the following day."]
- input: "Which paper is better for writing on?"
  expected: "Uncoated paper is easier to write on than gloss paper."
  right: ["Go for uncoated, since it's easier to write on than gloss.", "Good thing to think about! Gloss paper is harder to write on than uncoated, so I'd choose uncoated stock."]
  wrong: ["Gloss paper is easier to write on than uncoated paper.", "Good thing to think about! Uncoated paper is harder to write on than gloss, so I'd choose gloss."]
- input: "Can I change my order after approving the proof?"
  expected: "No, orders cannot be changed once you approve the proof. You would need to place a new order."
  right: ["Once the proof is approved the order is final, so any change means ordering again.", "I'm sorry, but we can't make changes after you've signed off the proof. The way forward is to put in a new order, and I'm happy to help with that."]
  wrong: ["No, orders cannot be changed once you receive the proof. You would need to place a new order.", "No problem! We can still edit your order after you've approved the proof, so there's no need to place a new one."]
# Campsite
- input: "What time do we have to leave our pitch?"
  expected: "Pitches must be vacated by noon on your departure day."
  right: ["Please be off your pitch by 12 pm on the day you leave.", "We hope you've enjoyed your stay! On your last day, you'll need to clear your pitch by midday. Safe travels!"]
  wrong: ["Pitches must be vacated by 9 am on your departure day.", "No need to rush! You can keep your pitch until 4 in the afternoon on the day you head home."]
- input: "Are campfires allowed?"
  expected: "Campfires are only allowed in raised fire pits."
  right: ["Yes, but only in a raised fire pit.", "You can have a campfire as long as it's in a **raised fire pit**; fires anywhere else aren't permitted. Don't forget the marshmallows!"]
  wrong: ["Campfires are never allowed in raised fire pits.", "Campfires have to be in raised fire pits. You can also light one straight on the ground wherever you like. Enjoy!"]
- input: "Which pitches have electricity?"
  expected: "Electric hook-ups are available in the Lakeside field but not in the Orchard field."
  right: ["Lakeside has electric hook-ups. Orchard doesn't.", "If you need power, book the **Lakeside** field, which has electric hook-ups. There aren't any in the Orchard field."]
  wrong: ["Electric hook-ups are available in the Orchard field but not in the Lakeside field.", "You're spoilt for choice! Both the Lakeside and Orchard fields have electric hook-ups."]
- input: "Can we arrive late at night?"
  expected: "The gate is locked at 10 pm. If you arrive later, park in the outer car park and walk in."
  right: ["We lock the gate at 22:00, so after that you'll need to leave your car in the outer car park and come in on foot.", "You can, but note that the gate gets locked at 10 p.m. Arriving after that? Just use the outer car park and walk onto the site. Drive safely!"]
  wrong: ["The gate is locked at 8 pm. If you arrive later, park in the outer car park and walk in.", "You can! The gate is locked at 10 pm, but if you get here later, just ring the bell and the warden will let you drive in."]
- input: "Do the showers cost extra?"
  expected: "No, hot showers are free for all campers. The washing machines cost £3 per load."
  right: ["Hot showers cost campers nothing, while the washing machines are £3 a load.", "Not a penny! Everyone camping with us gets free hot showers. If you want to use the washing machines, those are £3 for each load."]
  wrong: ["No, hot showers are free for all campers. The washing machines cost £8 per load.", "Just a little! Hot showers are £3 each, but the washing machines are free for all campers."]
# Payroll software
- input: "When do I have to submit payroll?"
  expected: "Payroll must be submitted two business days before payday."
  right: ["Submit it 2 working days ahead of payday.", "Hi! Your submission deadline is **two business days before payday**. Let me know if you'd like help with your first run."]
  wrong: ["Payroll must be submitted two business days after payday.", "Hi! To get everyone paid on time, you have to send in your payroll five working days ahead of payday."]
- input: "Who approves timesheets?"
  expected: "Employees submit timesheets, and managers approve them."
  right: ["Managers approve the timesheets that employees submit.", "It's a two-step flow: each employee sends in their timesheet, and then a manager signs it off. Hope that helps!"]
  wrong: ["Managers submit timesheets, and employees approve them.", "It's a two-step flow: employees send in their timesheets, and then your external accountant approves them."]
- input: "Can I pay contractors abroad?"
  expected: "Yes, international contractor payments are available on the Plus plan."
  right: ["You can pay overseas contractors with the Plus plan.", "Yes, you can! Our **Plus** plan supports paying contractors in other countries. Would you like to know more about it?"]
  wrong: ["Yes, international contractor payments are available on the Core plan.", "Thanks for asking! Unfortunately, we don't support paying contractors abroad on any plan, including Plus."]
- input: "Can former employees still see their payslips?"
  expected: "Yes, former employees keep read-only access for 18 months. After that, they must ask their former employer for copies."
  right: ["They can view them, read-only, for a year and a half. Beyond that they'll have to request copies from their old employer.", "They can! Leavers have **read-only access for 18 months**. Once that runs out, they need to contact their former employer to get copies."]
  wrong: ["Yes, former employees keep read-only access for 18 days. After that, they must ask their former employer for copies.", "They can! Leavers have read-only access for 18 months, and after that they have to ask the tax office for copies."]
- input: "How do I add a bonus?"
  expected: "1. Go to **Pay runs** and open the current run.\n2. Select the employee.\n3. Click **Add earning** and choose **Bonus**.\n4. Enter the gross amount."
  right: ["Open the current run under Pay runs, pick the employee, click Add earning, select Bonus and type in the gross amount.", "Someone's getting good news! Here's how:\n\n1. In **Pay runs**, open your current run\n2. Choose the employee\n3. Hit **Add earning** > **Bonus**\n4. Fill in the gross figure\n\nThat's it!"]
  wrong: ["1. Go to **Pay runs** and open the current run.\n2. Select the employee.\n3. Click **Add earning** and choose **Bonus**.\n4. Enter the net amount.", "Someone's getting good news! Open the current run under Pay runs, pick the employee, click Add deduction, choose Bonus and type in the gross amount."]
